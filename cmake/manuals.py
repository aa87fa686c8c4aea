"""Writes a tool's man page and shell completion from its --help.

usage: manuals.py TOOL VERSION MAN_FILE BASH_FILE ZSH_FILE
"""

import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

OPTION = re.compile(
    r"^  (?:(-\w), |    )(--[\w-]+)(?:=(\S+))?(.*(?:\n {7,}.*)*)", flags=re.MULTILINE
)
EXAMPLE = re.compile(r"((?:^  \S.*\n)+)((?:^    .*\n)+)", flags=re.MULTILINE)


@dataclass
class Option:
    flags: list[str]
    value: str
    text: str

    @property
    def words(self) -> list[str]:
        """The alternatives of the value that are typed as they stand."""
        alternatives = self.value.split("|")
        return [word for word in alternatives if re.fullmatch(r"[a-z][a-z0-9,-]*", word)]

    @property
    def takes_path(self) -> bool:
        return bool(re.search(r"FILE|DIR|FOLDER|PATH|\.[a-z]+", self.value))


@dataclass
class Help:
    name: str
    usage: str
    description: str
    sections: dict[str, str]


def options_in(text: str) -> list[Option]:
    return [
        Option([flag for flag in (short, long) if flag], value, " ".join(words.split()))
        for short, long, value, words in OPTION.findall(text)
    ]


def read_help(text: str) -> Help:
    head, *rest = re.split(r"^\n(\S.*):\n(?=  )", text, flags=re.MULTILINE)
    usage, description = head.split("\n", 1)
    _, name, usage = usage.split(" ", 2)
    return Help(name, usage, description, dict(zip(rest[::2], rest[1::2])))


def roff(text: str) -> str:
    text = text.strip().replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    text = re.sub(r"[^\x00-\x7f]", lambda match: rf"\[u{ord(match[0]):04X}]", text)
    return "\n".join(
        r"\&" * line.lstrip().startswith(".") + line.strip() for line in text.split("\n")
    )


def man_page(tool: Help, version: str) -> str:
    summary = re.split(r"\.\s|\.$", " ".join(tool.description.split()))[0]
    lines = [
        f'.TH {tool.name.upper()} 1 "" "voxhom {version}" "User Commands"\n.nh\n.ad l',
        f".SH NAME\n{roff(tool.name)} \\- {roff(summary)}",
        f".SH SYNOPSIS\n.B {roff(tool.name)}\n{roff(tool.usage)}",
        f".SH DESCRIPTION\n{roff(tool.description)}",
        ".SH OPTIONS",
    ]
    for title, body in tool.sections.items():
        if options := options_in(body):
            lines.append(f".SS {roff(title)}")
            for option in options:
                flags = ", ".join(rf"\fB{roff(flag)}\fR" for flag in option.flags)
                value = rf"=\fI{roff(option.value)}\fR" if option.value else ""
                lines.append(f".TP\n{flags}{value}\n{roff(option.text)}")
        elif examples := EXAMPLE.findall(body):
            lines.append(f".SH {title.upper()}")
            for purpose, command in examples:
                lines.append(f".TP\n{roff(' '.join(purpose.split()))}\n\\fB{roff(command)}\\fR")
        else:
            lines.append(f".SH {title.upper()}\n{roff(body)}")
    return "\n".join(lines) + "\n"


def bash_completion(name: str, options: list[Option]) -> str:
    function = "_" + name.replace("-", "_")
    flags = " ".join(option.flags[-1] for option in options)
    cases = "".join(
        f"    {' | '.join(option.flags)}) words='{' '.join(option.words)}'"
        f"{'' if option.takes_path else ' files=false'} ;;\n"
        for option in options
        if option.value
    )
    return f"""{function}() {{
    local word=$2 before=$3 words= files=true
    [[ $before == = ]] && before=${{COMP_WORDS[COMP_CWORD - 2]}}
    case $before in
{cases}    *) [[ $word == -* ]] && words='{flags}' ;;
    esac
    $files || compopt +o default 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "${{word#=}}")
}}
complete -o default -F {function} {name}
"""


def zsh_completion(name: str, options: list[Option]) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([][:\\])", r"\\\1", text).replace("'", r"'\''")

    lines = [f"#compdef {name}\n_arguments -s"]
    for option in options:
        action = "_files" if option.takes_path else f"({' '.join(option.words)})"
        value = f":{escape(option.value)}:{action}" if option.value else ""
        repeat = "*" if option.value.endswith("...") else ""
        for flag in option.flags:
            joint = "" if not option.value else "=" if flag.startswith("--") else "+"
            lines.append(f"'{repeat}{flag}{joint}[{escape(option.text)}]{value}'")
    return " \\\n    ".join([*lines, "'*:file:_files'"]) + "\n"


def main(executable: str, version: str, *outputs: str) -> None:
    text = subprocess.check_output([executable, "--help"], encoding="utf-8")
    tool, options = read_help(text), options_in(text)
    contents = (
        man_page(tool, version),
        bash_completion(tool.name, options),
        zsh_completion(tool.name, options),
    )
    for path, content in zip(map(Path, outputs), contents):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
