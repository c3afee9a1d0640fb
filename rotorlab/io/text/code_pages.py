"""Guess the legacy code page of a line. Digits are the same in all; units and names are not."""

import re

_OTHERS = ("cp850", "mac_roman", "cp932", "gbk", "cp866")
# What headings hold, and a wrong code page hardly ever produces.
_TELLING = re.compile(
    r"[sc][²³]|(?<![^\W_])[µμ](?:[smgV]|sec|Pa)\b|°(?:[CF]\b|/s|[\])])|℃|（[ -~]+）|[ぁ-ヶ]{2}"
    r"|时间|時間|時刻|速度|振[動动]|[変位][位移]|温度|通道|采样|秒|[Вв]ремя|[Уу]скорение"
)


def decode_legacy(line: bytes) -> str:
    """Windows' Western or Cyrillic page, unless another gives more units and usual words."""
    # Western words never have four accented letters in a row; Cyrillic ones always do.
    usual = "cp1251" if re.search(rb"[\xc0-\xff]{4}", line) else "cp1252"
    readings = (line.decode(page, "replace") for page in (usual, *_OTHERS))
    return max(readings, key=lambda text: len(_TELLING.findall(text)))
