"""What a refusal of a file offers to settle the doubt."""

import ast
import re


def offered(error):
    """The words of each option, which the message must show to someone at a command line too."""
    values = [option.value for option in error.value.options]
    in_message = re.findall(r'"(\{.*?\})"', str(error.value))
    assert not values or values == [ast.literal_eval(words) for words in in_message]
    return values
