"""Conductivity, stiffness and permeability of a voxel image, with their local fields.

    import tifffile, voxhom

    phases = voxhom.segment(tifffile.imread("scan.tif"), "otsu", median=1)
    result = voxhom.solve(phases, {0: 0.026, 1: 12.0}, bc="plates")
    print(result.tensor)

Arrays are indexed [z, y, x], or [y, x] for one slice. Everything else that has one value an axis
(tensors, vectors, voxel sizes) is in x, y, z order.
"""

from ._library import VERSION as __version__
from ._result import (
    Grid,
    Interval,
    Load,
    NotConvergedError,
    Phase,
    Result,
    ResultWarning,
    Statement,
    Uncertainty,
)
from ._rev import Estimate, Scatter, Study, StudyQuantity, StudySize, rev
from ._segment import Segmentation, denoise, segment
from ._solve import Progress, solve

__all__ = [
    "Estimate",
    "Grid",
    "Interval",
    "Load",
    "NotConvergedError",
    "Phase",
    "Progress",
    "Result",
    "ResultWarning",
    "Scatter",
    "Segmentation",
    "Statement",
    "Study",
    "StudyQuantity",
    "StudySize",
    "Uncertainty",
    "__version__",
    "denoise",
    "rev",
    "segment",
    "solve",
]
