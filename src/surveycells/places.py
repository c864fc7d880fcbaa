"""Where the package and its workflow are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the workflow and the shipped releases inside the package; a checkout has them at its top.
SHIPPED = PACKAGE if (PACKAGE / "workflow").is_dir() else PACKAGE.parent.parent
WORKFLOW = SHIPPED / "workflow"
