"""Reads back what an SVG picture says, as a person would."""

import re
from collections import defaultdict
from itertools import count, takewhile
from typing import NamedTuple
from xml.etree import ElementTree


class Panel(NamedTuple):
    caption: list[str]
    layers: list[str]
    edges: list[tuple[int, int, str]]
    chart: list[str]

    def words(self, values_of):
        """What the paths spell. `values_of(layer, text)` gives the values that a label means."""
        paths = {(0, ())}
        for layer in range(len(self.layers)):
            paths = {
                (target, (*word, value))
                for node, word in paths
                for source, target, text in self.edges
                if source == node
                for value in values_of(layer, text)
            }
        return {word for _, word in paths}


def integers(_layer, text):
    ends = [item.split("..") for item in re.sub(r" \([-+]\d+\)$", "", text).split(", ")]
    return [value for pair in ends for value in range(int(pair[0]), int(pair[-1]) + 1)]


def members(*names):
    def values_of(_layer, text):
        if text == "any" or text.startswith("not "):
            return set(names) - set(text.removeprefix("not ").split(", "))
        assert set(text.split(", ")) <= set(names)
        return text.split(", ")

    return values_of


def texts(element):
    # Graphviz writes the second of two spaces as one that does not break.
    found = (text.text.replace("\xa0", " ").strip() for text in element.iterfind(".//{*}text"))
    return [text for text in found if text]


def all_texts(path):
    return texts(ElementTree.parse(path))


def _groups(path):
    groups = ElementTree.parse(path).iterfind(".//{*}g/{*}g")
    return {group.findtext("{*}title", ""): group for group in groups}


def panels(path):
    """In the order of their numbers, which are taken off their captions."""
    groups = {title: texts(group) for title, group in _groups(path).items()}
    after = defaultdict(list)
    for title in groups:
        source, _, target = title.partition("->")
        after[source] += [target] if target else []
    result = []
    while f"cluster_{(name := f'd{len(result) + 1}')}" in groups:
        title, *lines = groups[f"cluster_{name}"]
        caption = [title.removeprefix(f"{len(result) + 1}. "), *lines]
        links = takewhile(groups.__contains__, (f"{name}r{depth}" for depth in count()))
        edges = [
            (int(node.partition("n")[2]), int(end.partition("n")[2]), " ".join(groups[middle]))
            for node in groups
            if re.fullmatch(rf"{name}n\d+", node)
            for middle in after[node]
            for end in after[middle]
        ]
        result.append(Panel(caption, [groups[x][0] for x in links], edges, groups.get(name, [])))
    return result


def baseline(path, node):
    return float(_groups(path)[node].find(".//{*}text").get("y"))


def frames(path):
    """The left, top, right and bottom of each panel, by its number."""
    found = {}
    for title, group in _groups(path).items():
        if title.startswith("cluster_d"):
            numbers = list(map(float, re.findall(r"-?[\d.]+", group.find("{*}path").get("d"))))
            xs, ys = numbers[::2], numbers[1::2]
            found[int(title.removeprefix("cluster_d"))] = min(xs), min(ys), max(xs), max(ys)
    return found
