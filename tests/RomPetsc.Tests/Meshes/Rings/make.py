"""Makes the rings in this folder. It needs Salome's MEDCoupling, and a Gmsh that was built with MED, as Debian's is not.

Gmsh writes each mesh in its own format and as MED 4, so the order of MED's nodes is not ours. MEDCoupling adds the cell data,
which is 1 + 0.1 (x + 2 y + 3 z) at the mean of a cell's nodes, and writes one mesh again as MED 3. They were made with
Gmsh 4.15.2 and MEDCoupling 30008ef-dirty.
"""
import pathlib
import subprocess

import medcoupling as mc
import numpy

HERE = pathlib.Path(__file__).resolve().parent
ORDERS = {"linear": "-order 1", "serendipity": "-order 2 -setnumber Mesh.SecondOrderIncomplete 1", "complete": "-order 2"}


def gmsh(*arguments):
    subprocess.run(["gmsh", "-v", "2", *arguments], check=True)


def stiffness(points):
    return 1 + 0.1 * float(numpy.mean(points, axis=0) @ [1, 2, 3])


def add_view(path):
    text = path.read_text()
    nodes, elements = ([line.split() for line in text.split(f"${name}\n")[1].split("$End")[0].splitlines()[1:]]
                       for name in ("Nodes", "Elements"))
    points = {tag: [float(each) for each in point] for tag, *point in nodes}
    rows = [f"{row[0]} {stiffness([points[node] for node in row[5:]])}\n" for row in elements]
    path.write_text(f'{text}$ElementData\n1\n"stiffness"\n1\n0\n3\n0\n1\n{len(rows)}\n{"".join(rows)}$EndElementData\n')


def add_field(path):
    cells = mc.ReadUMeshFromFile(str(path))
    points = cells.getCoords().toNumPyArray()
    field = mc.MEDCouplingFieldDouble(mc.ON_CELLS)
    field.setName("stiffness")
    field.setMesh(cells)
    field.setArray(mc.DataArrayDouble(
        [stiffness(points[cells.getNodeIdsOfCell(cell)]) for cell in range(cells.getNumberOfCells())]))
    mc.WriteFieldUsingAlreadyWrittenMesh(str(path), field)


for dimension in (2, 3):
    for order, options in ORDERS.items():
        msh, med = HERE / f"{order}{dimension}d.msh", HERE / f"{order}{dimension}d.med"
        gmsh(HERE / "ring.geo", f"-{dimension}", "-setnumber", "solid", str(dimension - 2), *options.split(),
             "-format", "msh22", "-o", msh)
        gmsh(msh, "-save", "-o", med)
        add_view(msh)
        add_field(med)
mc.MEDFileData(str(HERE / "complete2d.med")).write33(str(HERE / "version3.med"), 2)
