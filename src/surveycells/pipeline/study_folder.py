"""Finds the raw files of the study to which a path belongs."""

from pathlib import Path

from surveycells.keys.yaml_text import read_yaml


def default_data_dir(inside: Path) -> Path:
    """The `data_dir` of the nearest folder above `inside`, or of this one, that has a config/config.yaml."""
    for folder in (*inside.parents, *inside.resolve().parents, Path()):
        if (folder / "config/config.yaml").is_file():
            config = read_yaml(folder / "config/config.yaml").value
            named = config.get("data_dir") if isinstance(config, dict) else None
            return folder / Path(str(named or "data")).expanduser()
    return Path("data")
