"""The one error and the one warning that the library raises on purpose."""


class ModelError(ValueError):
    """The input is wrong, or too little for the question asked. The message says what to change."""


class ModelWarning(UserWarning):
    """A result stands, but with a caveat that its user should hear."""
