"""The oracles that Python can reach: oracle.py FLAVOR. ../oracle.rs has the protocol."""

import ctypes
import ctypes.util
import functools
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from pathlib import Path

Span = tuple[int, int]


class Rejected(Exception):
    """The original refuses the pattern, or cannot finish."""


@functools.cache
def library(name: str) -> ctypes.CDLL:
    path = ctypes.util.find_library(name)
    if path is None:
        sys.exit(f"lib{name} is not installed")
    return ctypes.CDLL(path)


def marked(text: bytes, spans: list[Span]) -> str:
    """A group that took no part has the span (-1, -1), and so is empty."""
    groups = b",".join(text[start:end] for start, end in spans)
    return (text[: spans[0][0]] + b"<" + groups + b">" + text[spans[0][1] :]).decode()


def pcre(pattern: str, _template: str, text: str) -> str:
    multiline, ucp, utf, no_start_optimize = 0x400, 0x20000, 0x80000, 0x10000
    no_match = -1
    pcre2 = library("pcre2-8")
    pcre2.pcre2_compile_8.restype = c_void_p
    pcre2.pcre2_match_data_create_from_pattern_8.restype = c_void_p
    pcre2.pcre2_get_ovector_pointer_8.restype = POINTER(ctypes.c_ssize_t)
    source, subject = pattern.encode(), text.encode()
    # With its optimizations on, what a verb does depends on which starts PCRE2 happens to skip.
    options = multiline | ucp | utf | no_start_optimize
    code = c_void_p(pcre2.pcre2_compile_8(source, c_size_t(len(source)), options, byref(c_int()), byref(c_size_t()), None))
    if not code:
        raise Rejected
    data = c_void_p(pcre2.pcre2_match_data_create_from_pattern_8(code, None))
    status = pcre2.pcre2_match_8(code, subject, c_size_t(len(subject)), c_size_t(0), 0, data, None)
    if status == no_match:
        return text
    if status < 0:
        raise Rejected
    ends = pcre2.pcre2_get_ovector_pointer_8(data)
    count = pcre2.pcre2_get_ovector_count_8(data)
    return marked(subject, [(ends[2 * group], ends[2 * group + 1]) for group in range(count)])


class OnigRegion(ctypes.Structure):
    _fields_ = [("allocated", c_int), ("count", c_int), ("starts", POINTER(c_int)), ("ends", POINTER(c_int))]


def bounds(data: bytes) -> tuple[c_void_p, c_void_p]:
    start = ctypes.cast(c_char_p(data), c_void_p)
    return start, c_void_p((start.value or 0) + len(data))


def textmate(pattern: str, _template: str, text: str) -> str:
    no_match = -1
    onig = library("onig")
    onig.onig_region_new.restype = POINTER(OnigRegion)
    utf8 = c_void_p(ctypes.addressof(c_int.in_dll(onig, "OnigEncodingUTF8")))
    onig.onig_initialize(byref(utf8), 1)
    source, subject = pattern.encode(), text.encode()
    regex, error = c_void_p(), ctypes.create_string_buffer(64)
    if onig.onig_new(byref(regex), *bounds(source), 0, utf8, c_void_p.in_dll(onig, "OnigDefaultSyntax"), error):
        raise Rejected
    region = onig.onig_region_new()
    status = onig.onig_search(regex, *bounds(subject), *bounds(subject), region, 0)
    if status == no_match:
        return text
    if status < 0:
        raise Rejected
    found = region.contents
    return marked(subject, [(found.starts[group], found.ends[group]) for group in range(found.count)])


def python(pattern: str, template: str, text: str) -> str:
    try:
        return re.sub(pattern, template, text, flags=re.MULTILINE)
    except (re.error, SystemError) as error:
        raise Rejected from error


def output_of(command: list[str], text: str) -> str:
    try:
        return subprocess.run(command, input=text.encode(), capture_output=True, check=True, timeout=5).stdout.decode()
    except (subprocess.SubprocessError, UnicodeDecodeError) as error:
        raise Rejected from error


def sed(pattern: str, template: str, text: str) -> str:
    return output_of(["sed", f"s/{pattern}/{template}/g"], text)


def ere(pattern: str, template: str, text: str) -> str:
    return output_of(["sed", "-E", f"s/{pattern}/{template}/g"], text)


def vim(pattern: str, template: str, text: str) -> str:
    """Vim has two engines. Where they disagree with each other, neither is a judge."""
    answers = set()
    for engine in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "text")
            file.write_text(text)
            script = f"set regexpengine={engine}\n%s/{pattern}/{template}/ge\nwq\n"
            output_of(["vim", "-u", "NONE", "-i", "NONE", "-N", "-n", "-es", str(file)], script)
            answers.add(file.read_text(errors="replace"))
    if len(answers) > 1:
        raise Rejected
    return answers.pop()


def answer_all(oracle: Callable[[str, str, str], str]) -> None:
    for line in sys.stdin:
        pattern, template, text = line.removesuffix("\n").split("\t")
        try:
            print(oracle(pattern, template, text.replace(";", "\n")).replace("\n", ";"))
        except Rejected:
            print("REJECTED")


if __name__ == "__main__":
    oracles = {oracle.__name__: oracle for oracle in (pcre, textmate, python, sed, ere, vim)}
    answer_all(oracles[sys.argv[1]])
