"""The sample."""

from typing import Any

from surveycells.report.edition import Edition


def view(edition: Edition) -> dict[str, Any]:
    topics: dict[str, dict[str, float]] = {}
    for topic, name, value in edition.bundle.table("sample").itertuples(index=False):
        topics.setdefault(topic, {})[name] = value
    missing: dict[float, list[str]] = {}
    for item, count in topics["missing"].items():
        if count:
            missing.setdefault(count, []).append(edition.formats[item].label)
    return {
        "topics": topics,
        "records": {name: topics[f"records of {name}"] for name in edition.release.all_inputs()},
        "missing": sorted(missing.items(), reverse=True),
        "corrections": edition.bundle.table("corrections").fillna({"columns": "", "release": ""}).to_dict("records"),
    }
