"""A ParaView scene of the voxhom results in the folder that holds this file.

    paraview --script view.py
    pvbatch view.py --screenshot scene.png [--load NAME] [--size 2100x840]

The scene has linked views: the phases, the middle slices of the field, its streamlines or the
deformed solid, and the directions of any fibres.
"""

# ParaView's window passes no arguments to a script: set these instead.
LOAD = ""  # such as "z" or "zz"; by default the one with the largest result
STREAMLINES = 120  # in a volume; a single slice gets a third as many
STROKES = 6000  # that show the directions of fibres
DRAWN_STRAIN = 0.1  # of the deformed solid, whatever the load's
SURFACE_VOXELS = 160**3  # a larger grid is binned for its surface, and for nothing else
