"""What a refusal of a file offers to settle the doubt."""

import ast
import re


def offered(error):
    return [ast.literal_eval(words) for words in re.findall(r'"(\{.*?\})"', str(error.value))]
