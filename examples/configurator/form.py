"""An interactive form over bicycle.mzn that never offers a dead end.

Type a choice such as `frame=Carbon`, or `frame=` to take it back. An empty line ends.
"""

from pathlib import Path

from knowledge_compiler import Mddg, QueryError, compile_files


def show(bicycles: Mddg) -> None:
    print(f"\n{bicycles.count()} bicycles")
    for name, counts in bicycles.remaining_values().items():
        if name != "price":
            print(f"  {name}:", ", ".join(f"{value} ({n})" for value, n in counts.items()))
    if cheapest := bicycles.minimize({"price": 1}):
        print("cheapest:", " ".join(f"{name}={v}" for name, v in cheapest.solution.items()))


def ask() -> str:
    try:
        return input("> ").strip()
    except EOFError:
        return ""


def main() -> None:
    catalogue = compile_files(Path(__file__).with_name("bicycle.mzn"))
    choices: dict[str, str] = {}
    show(catalogue)
    while line := ask():
        name, _, value = (part.strip() for part in line.partition("="))
        wanted = {key: chosen for key, chosen in {**choices, name: value}.items() if chosen}
        try:
            bicycles = catalogue.given(wanted)
        except QueryError as error:
            print(error)
            continue
        if bicycles.count():
            choices = wanted
            show(bicycles)
        else:
            print(f"No bicycle has {name}={value} with the other choices.")


if __name__ == "__main__":
    main()
