"""The words and numbers in a file's name, and which of them can say whose it is."""

import re
import unicodedata
from dataclasses import dataclass

from .archives import File

_HAN = "\u3400-\u9fff"
#: A run of digits, of Chinese characters, or of other letters.
_TOKEN = re.compile(rf"\d+|[{_HAN}]+|[^\W\d_{_HAN}]+")
#: Words that describe the work or a folder of it, and so name nobody.
_FILLER = re.compile(
    "hw|homework|assignment|ps|pset|task|part|problem|exercise|lab|sheet|work|my|of|and|the|for|by|"
    "draft|final|copy|new|old|late|v|version|revised|fixed|backup|untitled|checkpoint|main|test|"
    "(proof|answer|solution|note|report|notebook|submission|download|file|result|helper|util|"
    "scan|photo|picture|image|figure|plot|page|screenshot|document|section|group)s?|"
    "hand|handwritten|written|img|fig|data|code|src|readme|index|archive|export|class|ipynb|cg|conjugate|gradient|krylov|"
    "directions|bounds|rounding|preconditioning|nonlinear|restarts|benchmarks"
)
_CHINESE_FILLER = re.compile(
    r"第[一二三四五六七八九十\d]+[次题章周]|[一二三四五六七八九十\d]+班|的?作业[一二三四五六]?|"
    "草稿|最终版?|终稿|修改版?|副本|补交|提交|证明|答案|解答|报告|代码|附件|(微信)?图片|照片|截图|"
    "手写|扫描件?|说明|学号|姓名|共轭梯度法?"
)
_DATE = re.compile(r"20[1-4]\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?")
#: Fewer digits than this may be a year or a course's number, and so belong to a whole class.
_PERSONAL_DIGITS = 5


@dataclass(frozen=True)
class Token:
    """A word or a number, and the punctuation before it."""

    text: str
    before: str

    @property
    def is_word(self) -> bool:
        """Could it be part of a name?"""
        return not self.text.isdigit() and not _FILLER.fullmatch(self.text)

    @property
    def is_chinese(self) -> bool:
        """Is it written without spaces, so that a name is one token?"""
        return bool(re.match(f"[{_HAN}]", self.text))


def tokens(text: str) -> list[Token]:
    """Split text, in lower case and without accents, which platforms drop."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    text = _CHINESE_FILLER.sub("/", "".join(c for c in letters if not unicodedata.combining(c)))
    return list(map(Token, _TOKEN.findall(text), _TOKEN.split(text)))


def is_date(digits: str) -> bool:
    """Does it read as 20261003, perhaps with a time? Some student numbers do too."""
    return bool(_DATE.fullmatch(digits))


def words(text: str) -> frozenset[str]:
    """Return the words that could be part of a name."""
    return frozenset(token.text for token in tokens(text) if token.is_word)


def number(text: str) -> str:
    """Return the one number in a name that could be a student's, or "". A camera's is not."""
    if re.match(r"(?i)img|screenshot|scan|photo|微信图片", text):
        return ""
    found = {n for n in re.findall(r"\d+", text) if len(n) >= _PERSONAL_DIGITS and not is_date(n)}
    return found.pop() if len(found) == 1 else ""


def names_someone(text: str) -> bool:
    """Is there more to it than "hw2 final" or a date?"""
    return bool(words(text) or number(text)) or (text.isdigit() and not is_date(text))


def stem(file: File, depth: int) -> str:
    """Return a step of a file's path, without the ending of a file or a zip."""
    name = file.steps[depth]
    is_folder = depth < len(file.steps) - 1 or "folder" in file.problem
    ending = r"\.zip$" if is_folder else r"(\.ipynb|\.tar)?(\.[a-z]{2,5}|\.7z)?$"
    return re.sub(ending, "", name, flags=re.IGNORECASE) or name
