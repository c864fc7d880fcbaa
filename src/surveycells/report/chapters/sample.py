"""The sample."""

from typing import Any

from surveycells.printing.published import Published
from surveycells.release.model import Release
from surveycells.release.surveys import inputs_of, surveys_of


def view(release: Release, published: Published) -> dict[str, Any]:
    topics: dict[str, dict[str, float]] = {}
    for topic, name, value in published.bundle.table("sample").itertuples(index=False):
        topics.setdefault(topic, {})[name] = value
    missing: dict[float, list[str]] = {}
    for item, count in topics["missing"].items():
        if count:
            missing.setdefault(count, []).append(published.formats[item].label)
    return {
        "topics": topics,
        "records": {name: topics[f"records of {name}"] for name in inputs_of(surveys_of(release))},
        "missing": sorted(missing.items(), reverse=True),
        "corrections": published.bundle.table("corrections").fillna({"columns": "", "release": ""}).to_dict("records"),
    }
