"""The faults that end with one message and no traceback."""


class OutliveError(Exception):
    """A fault that the user can mend. The message names the place and the fix."""


class InputError(OutliveError):
    """A file or a setting is wrong or ambiguous."""


class SolveError(OutliveError):
    """A solve failed, was refused, or returned an answer that did not pass the check."""


class StorageError(OutliveError):
    """A stored file is damaged or too new, or a result could not be written."""
