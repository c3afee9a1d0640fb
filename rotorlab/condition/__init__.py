"""From a recording to the condition of the machine."""
