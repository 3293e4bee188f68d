"""Suggested marks for the steps of a worked solution."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from symopt.blocks import Block, Group, Heading, Rich, flattened
from symopt.exam.parts import apportion
from symopt.exam.worked import WorkedPart
from symopt.explain.sentences import Sentences, rich
from symopt.render.fit import height

# Writing down a result is a small step; a proof's box only sums it up; in prose it is the point.
_ANSWER_SIZES = {"proof": 0, "prose": 10}


def marks_text(marks: Fraction) -> str:
    return f"{float(marks):g}" if 100 % marks.denominator == 0 else str(marks)


def marks_aside(sentences: Sentences, id: str, marks: Fraction) -> Rich:
    if not marks:
        return ()
    return rich(sentences.words(f"exam.{id}", marks=marks_text(marks), one=marks == 1))


def _step_weights(part: WorkedPart) -> list[float]:
    """For each heading, the share that its step deserves: more for more working, but less than
    in proportion, and nothing for the check or the picture that follow the answer."""
    sizes: list[float] = []
    for block in flattened(part.working):
        if isinstance(block, Heading) and block.level < 4:
            sizes.append(0)
        elif isinstance(block, Group) and block.boxed:
            if part.method == "multiple-choice":  # only the choice counts
                return [0] * (len(sizes) - 1) + [1]
            sizes[-1:] = [_ANSWER_SIZES.get(part.method, 1)]
            break
        elif sizes and not isinstance(block, Group):
            sizes[-1] += height(block)
    return [size**0.5 for size in sizes]


def with_marks(part: WorkedPart, sentences: Sentences) -> tuple[Block, ...]:
    """The working with marks beside its headings, which go a level down under a part's own.

    The marks add up. With more steps than half marks, a mark covers the steps since the last.
    """
    weights, deeper = _step_weights(part), bool(part.label)
    shares = iter(apportion(part.marks, [weight for weight in weights if weight]))
    marks = iter([next(shares) if weight else Fraction(0) for weight in weights])

    def marked(blocks: Sequence[Block]) -> Iterator[Block]:
        for block in blocks:
            if isinstance(block, Heading):
                share = next(marks, Fraction(0)) if block.level < 4 else Fraction(0)
                aside = marks_aside(sentences, "step-marks", share) or block.aside
                yield replace(block, level=min(4, block.level + deeper), aside=aside)
            elif isinstance(block, Group):
                yield replace(block, blocks=tuple(marked(block.blocks)))
            else:
                yield block

    return tuple(marked(part.working))
