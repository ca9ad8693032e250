"""The figures of the README, and the machine of all timings."""
import textwrap

from catalogue import STANDARD
from table import Results, digits, geometric_mean, seconds, table
from tables import bounds, cut, partition

LINE_LENGTH = 120


def bullets(*sentences: str) -> str:
    return "\n".join(textwrap.fill(sentence, LINE_LENGTH, initial_indent="- ", subsequent_indent="  ",
                                   break_on_hyphens=False) for sentence in sentences)


@table("headlines")
def headlines(results: Results) -> str:
    quality = {preset: f"{geometric_mean(cut.over_best(results, preset, 0.25).values()):.2f}"
               for preset in ("fast", "default")}
    time = {preset: seconds(cut.time_over_metis(results, preset, 0.25)) for preset in quality}
    quick, tight = (bounds.gaps(results, is_tight).values() for is_tight in (False, True))
    savings = [1 - geometric_mean(partition.over_better_peer(results, "default", parts).values())
               for parts in partition.PART_COUNTS]
    return bullets(
        f"At balance 0.25, the default cut has {quality['default']} times the conductance of the best run of METIS, "
        f"PT-Scotch, KaMinPar and KaHIP, and takes {time['default']} times as long as METIS. With `-preset fast` "
        f"these figures are {quality['fast']} and {time['fast']}.",
        f"By default the cut is {geometric_mean(quick):.2f} times its proved lower bound, and {digits(max(quick), 2)} "
        f"times at worst, over all {len(quick)} graphs of the benchmark. With `-bound tight` and "
        f"{bounds.TIGHT_SECONDS} seconds, on the {len(tight)} public graphs above 20,000 edges, it is "
        f"{geometric_mean(tight):.2f} times the bound, and {digits(max(tight), 2)} times at worst.",
        f"`partition` cuts {100 * min(savings):.0f} to {max(savings):.0%} fewer edges than the better of METIS and "
        f"PT-Scotch, for {partition.PART_COUNTS[0]} to {partition.PART_COUNTS[-1]} parts.")


@table("machine")
def machine(results: Results) -> str:
    """Every timing record names its machine. These runs stand for all of them."""
    return bullets(*sorted({str(results(bounds.tight(graph)).get("machine")) for graph in STANDARD}))
