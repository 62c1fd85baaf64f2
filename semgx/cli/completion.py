"""`semgx completion`."""

import argparse

import argcomplete


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = 'For bash or zsh, add to its start-up file: eval "$(semgx completion bash)"'
    parser.add_argument("shell", choices=["bash", "zsh", "fish", "powershell"], help="your shell")


def run(arguments: argparse.Namespace) -> None:
    print(argcomplete.shellcode(["semgx"], shell=arguments.shell))
