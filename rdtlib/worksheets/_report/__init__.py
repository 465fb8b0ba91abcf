"""The document that is signed, drawn from an answer. It needs the `book` extra."""
