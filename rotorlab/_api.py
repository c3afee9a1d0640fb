"""The public names. Type checkers read this file; the package loads each name on first use."""

from rotorlab.batch.demo import run_demo as run_demo
from rotorlab.batch.run import run_batch as run_batch
from rotorlab.capture.calibrate import calibrate as calibrate
from rotorlab.capture.devices import devices as devices
from rotorlab.capture.recorder import record as record
from rotorlab.capture.sensor import Sensor as Sensor
from rotorlab.condition.analysis import analyse as analyse
from rotorlab.condition.info import info as info
from rotorlab.condition.monitor import monitor as monitor
from rotorlab.condition.severity import severity as severity
from rotorlab.condition.spectrum import spectrum as spectrum
from rotorlab.condition.standards import choose_limits as choose_limits
from rotorlab.errors import RotorlabError as RotorlabError
from rotorlab.io.frames import from_array as from_array
from rotorlab.io.frames import from_frame as from_frame
from rotorlab.io.options import ReadOptions as ReadOptions
from rotorlab.io.reader import read as read
from rotorlab.io.writer import write as write
from rotorlab.recording import Channel as Channel
from rotorlab.recording import Recording as Recording
from rotorlab.report.results import plot as plot
from rotorlab.report.results import to_dict as to_dict
from rotorlab.report.results import to_frame as to_frame
from rotorlab.report.results import write_report as write_report
