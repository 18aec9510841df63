"""What is raised for input that cannot be used. Each message names the file, the cause and the remedy."""


class InputError(Exception):
    """A file that cannot be used. It is no ValueError, since OCR-D's core passes over those without failing."""


class ImageError(InputError):
    """An image that cannot be read."""


class PageError(InputError):
    """A PAGE file that cannot be read, or that has no single meaning."""


class PitchError(ImageError):
    """A line pitch so small for its page that the working image would not fit into memory.

    It is raised where no file is known, so whoever reports it adds the name.
    """


class ModelError(InputError):
    """A file that holds no weights for the default method."""


def cannot_open(name: object, error: OSError) -> str:
    """The message for a file that the system does not open."""
    return f"{name}: cannot be opened ({error.strerror}); check the path and its permissions"
