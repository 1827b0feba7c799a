"""Writes the rings as VTU files into the folder that is named. Gmsh and VTK order the nodes; VTK and meshio encode them."""
import itertools
import pathlib
import re
import subprocess
import sys

import meshio
import numpy
from vtkmodules import vtkCommonDataModel as model, vtkFiltersCore as filters, vtkIOXML as xml
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersExtraction import vtkExtractCells
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader

OUT = pathlib.Path(sys.argv[1])
LAGRANGE = {(2, 3): model.vtkLagrangeTriangle, (2, 4): model.vtkLagrangeQuadrilateral, (3, 6): model.vtkLagrangeTetra,
            (3, 9): model.vtkLagrangeWedge, (3, 12): model.vtkLagrangeHexahedron}


def result(algorithm, source=None):
    if source:
        algorithm.SetInputData(source)
    algorithm.Update()
    return algorithm.GetOutput()


def read(reader, path):
    reader.SetFileName(str(path))
    return result(reader)


def write(grid, name, **settings):
    (OUT / name).parent.mkdir(exist_ok=True)
    writer = xml.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(str(OUT / f"{name}.vtu"))
    for key, value in settings.items():
        getattr(writer, "Set" + key)(value)
    assert writer.Write()


def add(data, name, values):
    array = numpy_to_vtk(numpy.array(values), deep=True)
    array.SetName(name)
    data.AddArray(array)


def cells_of(grid):
    return (grid.GetCell(index) for index in range(grid.GetNumberOfCells()))


def extract(grid, chosen):
    extraction = vtkExtractCells()
    for cell in numpy.flatnonzero(chosen):
        extraction.AddCellRange(cell, cell)
    return result(extraction, grid)


def as_lagrange(grid, order):
    """Each node goes where VTK's Lagrange cell has the same parametric coordinates."""
    changed = model.vtkUnstructuredGrid()
    changed.SetPoints(grid.GetPoints())
    changed.GetCellData().DeepCopy(grid.GetCellData())
    for cell in cells_of(grid):
        new, count = LAGRANGE[cell.GetCellDimension(), cell.GetNumberOfEdges()](), cell.GetNumberOfPoints()
        new.GetPointIds().SetNumberOfIds(count)
        new.GetPoints().SetNumberOfPoints(count)
        if hasattr(new, "SetUniformOrderFromNumPoints"):
            new.SetUniformOrderFromNumPoints(count)
        new.Initialize()
        old, wanted = ((order * numpy.reshape(each.GetParametricCoords(), (-1, 3))).round().tolist() for each in (cell, new))
        changed.InsertNextCell(new.GetCellType(), count, [cell.GetPointId(old.index(place)) for place in wanted])
    return changed


def write_ring(msh):
    """As OpenGeoSys keeps a mesh, but 'outer' has no bulk_node_ids."""
    subprocess.run(["gmsh", "-v", "2", msh, "-save", "-o", OUT / "ring.vtk"], check=True)
    whole = read(vtkUnstructuredGridReader(), OUT / "ring.vtk")
    groups = vtk_to_numpy(whole.GetCellData().GetArray("CellEntityIds"))
    add(whole.GetCellData(), "MaterialIDs", groups - 1)
    add(whole.GetCellData(), "stiffness",
        [1 + 0.1 * vtk_to_numpy(cell.GetPoints().GetData()).mean(0) @ [1, 2, 3] for cell in cells_of(whole)])
    write(extract(whole, groups == 4), f"{msh.stem}/outer")
    add(whole.GetPointData(), "bulk_node_ids", numpy.arange(whole.GetNumberOfPoints(), dtype="uint64"))
    write(extract(whole, groups == 3), f"{msh.stem}/wall")
    write(extract(whole, groups == 5), f"{msh.stem}/floor")
    domain = extract(whole, groups <= 2)
    write(domain, f"{msh.stem}/domain")
    if not msh.stem.startswith("serendipity"):
        write(as_lagrange(domain, 1 if msh.stem.startswith("linear") else 2), f"{msh.stem}/lagrange", DataMode=0)
    return domain


def write_encodings(grid):
    for (mode, base64), compressor, header, order in itertools.product([(1, 1), (2, 1), (2, 0)], range(4), [32, 64], [0, 1]):
        write(grid, f"encodings/vtk-{mode}-{base64}-{compressor}-{header}-{order}", DataMode=mode, EncodeAppendedData=base64,
              CompressorType=compressor, HeaderType=header, ByteOrder=order, IdType=header, BlockSize=1024)
    write(grid, "encodings/vtk-ascii", DataMode=0)
    write(grid, "encodings/vtk-overlapping-pieces", NumberOfPieces=3)
    pieces = []
    for piece in range(4):
        write(extract(grid, numpy.arange(grid.GetNumberOfCells()) % 3 == piece), "piece", DataMode=1)
        head, body, tail = re.split("</?UnstructuredGrid>", (OUT / "piece.vtu").read_text())
        pieces.append(body)
    (OUT / "encodings/vtk-pieces.vtu").write_text(f"{head}<UnstructuredGrid>{''.join(pieces)}</UnstructuredGrid>{tail}")
    for kind in ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"]:
        add(grid.GetCellData(), "MaterialIDs", vtk_to_numpy(grid.GetCellData().GetArray("MaterialIDs")).astype(kind))
        write(grid, f"encodings/vtk-{kind}", ByteOrder=0)


def write_old_lagrange():
    """VTK's own reader confirms which two nodes a file of an old version has the other way round."""
    new, old = OUT / "complete3d/lagrange.vtu", OUT / "complete3d/old-lagrange.vtu"
    grid = read(xml.vtkXMLUnstructuredGridReader(), new)
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
    expected = nodes.copy()
    for start in vtk_to_numpy(grid.GetCells().GetOffsetsArray())[:-1][vtk_to_numpy(grid.GetCellTypesArray()) == 72]:
        nodes[[start + 18, start + 19]] = nodes[[start + 19, start + 18]]
    write(grid, "complete3d/old-lagrange", DataMode=0)
    old.write_text(old.read_text().replace('version="2.2"', 'version="1.0"'))
    assert (vtk_to_numpy(read(xml.vtkXMLUnstructuredGridReader(), old).GetCells().GetConnectivityArray()) == expected).all()


def write_boxes():
    """Long arrays, regular and random, bring out every kind of copy and chunk that the compressors have."""
    for name, points in ("pixels", (3, 2, 1)), ("voxels", (26, 26, 26)):
        image = model.vtkImageData()
        image.SetDimensions(points)
        noise = numpy.random.default_rng(1).integers(-2**63, 2**63, image.GetNumberOfCells())
        add(image.GetCellData(), "noise", noise)
        grid = result(filters.vtkAppendFilter(), image)
        for compressor in range(4):
            write(grid, f"boxes/{name}-{compressor}", CompressorType=compressor, BlockSize=1 << 22, EncodeAppendedData=0)


rings = {msh.stem: write_ring(msh) for msh in (pathlib.Path(__file__).parent / "Rings").glob("*.msh")}
write_encodings(rings["complete3d"])
write_old_lagrange()
write_boxes()
linear = meshio.read(OUT / "linear3d/domain.vtu")
for compression in None, "zlib", "lzma":
    linear.write(OUT / f"linear3d/meshio-{compression}.vtu", compression=compression)
linear.write(OUT / "linear3d/meshio-ascii.vtu", binary=False)
