"""What a Python error usually means, when a beginner's NumPy code raises it."""

import re

from cglab.check._keyboard import full_width, undefined

UNKNOWN = "The checker does not know the cause. Try a small example, and print each quantity."
SHAPES = (
    "Print the shapes on that line. Vectors are 1-D arrays; u @ v is an inner product and A @ v a "
    "matrix-vector product, while * works entry by entry."
)
_BY_TYPE: dict[type[BaseException], str] = {
    UnboundLocalError: "A variable is read before any line has given it a value.",
    NameError: "Check the spelling, and that you have run the cell which defines that name.",
    IndexError: "Indices run from 0 to n - 1. Check where each loop starts and ends.",
    KeyError: "The dictionary has no such entry. Test with `in` first, and check the order of the "
    "indices: a column holds only the rows from its diagonal down.",
    ZeroDivisionError: "Something that you divide by is zero. Can you stop before it is?",
    MemoryError: "Is an array far larger than you meant, or does a loop never end?",
    RecursionError: "The function calls itself without end.",
    SystemExit: "Leave a function with return, and never with exit().",
}
#: Patterns in the message of the error. The first match counts.
_BY_MESSAGE = {
    r"bitwise_xor|for \^": "A power is written **, not ^.",
    r"bitwise_(and|or)|for [&|]:": "& and | bind tighter than a comparison. Put brackets round "
    "each comparison.",
    "Cannot cast": "An array of integers cannot take a float in place. Make it with dtype=float.",
    "concatenate str": "A number must become text before it joins a string. Use an f-string.",
    r"tri[lu]?\(\) missing": "np.tril does not take a sparse matrix. scipy.sparse has its own.",
    "NoneType": "Something is None. append() and sort() change a list and return None, and so "
    "does a function with no return.",
    "is not callable": "A number or an array is called as a function. Is a * missing before a "
    "bracket, or has a function's name been reused for its result?",
    r"'(builtin_function_or_method|method|function)'": "A function is used as if it were its "
    "result. Call it, with brackets.",
    r"multiply sequence|concatenate list|operand type.*'list'|'list' object has no": "A Python "
    "list is not a vector: + joins lists and * repeats them. Make it an array with np.array.",
    "has no attribute 'append'": "Only a list has append(). Start the list as [x0].",
    "sparse array length": "A sparse matrix has no len(). Its order is A.shape[0].",
    "changed size during iteration": "The loop adds entries to the dictionary that it runs over.",
    "truth value": "`if`, `and`, `or` and max() need single values, and this is a whole array. "
    "Use a norm, .any() or .all(), or & and | to work entry by entry.",
    "as a data type": "A shape is one argument, in brackets of its own: np.zeros((m, n)).",
    "'int' object is not iterable": "A loop that counts needs range().",
    "positional argument": "A function is called with the wrong number of arguments.",
    "'tuple' object cannot be interpreted|between .*'tuple'": "A shape is a tuple. "
    "The size is its entry [0].",
    r"interpreted as an integer|indices must be integers|by non-int": "A count or an index must be "
    "an integer. / always gives a float, and // does not.",
    "shape|dimension|scalar|sequence": SHAPES,
}
_MAX_OF_TWO = re.compile(r"np\.a?(max|min)\([^,=]*,[^=]*$")


def advice(error: BaseException, line: str) -> str:
    """Return the likely cause of an error that was raised in this line."""
    message, code = str(error), line.partition("#")[0]
    is_prose = re.search(r"[\u4e00-\u9fff]|\b(raise|assert|print)\b", code)
    if words := undefined(error) or ("" if is_prose else full_width(code)):
        return words
    if _MAX_OF_TWO.search(line) and re.search("integer|axis", message):
        return "The second argument of np.max or np.min is an axis. For two numbers use max or min."
    if re.search("[=!]= None", line) and "truth value" in message:
        return "== compares an array entry by entry. Write `is None`."
    if "math" in line and "scalar" in message:
        return "The functions of math take one number. NumPy's, such as np.cos, take arrays."
    if isinstance(error, ValueError | RuntimeError) and re.search(r"\braise\b", line):
        return "That error is your own. The problem is sound: see its test, and the lines before."
    if isinstance(error, IndexError) and re.search("only integers|must be of integer", message):
        return "An index must be an integer. / always gives a float, and // does not."
    by_type = (words for kind, words in _BY_TYPE.items() if isinstance(error, kind))
    by_message = (words for pattern, words in _BY_MESSAGE.items() if re.search(pattern, message))
    return next(by_type, None) or next(by_message, UNKNOWN)
