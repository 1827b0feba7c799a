"""Writes MED files into the folder that is named: some by meshio, and copies of the rings that h5py has changed in one way."""
import contextlib
import pathlib
import shutil
import sys

import h5py
import meshio
import numpy

OUT, RINGS = pathlib.Path(sys.argv[1]), pathlib.Path(__file__).parent / "Rings"
STEP = "-0000000000000000001-0000000000000000001"
MESH, FIELD, FAMILIES = "ENS_MAA/linear2d", f"CHA/stiffness/{STEP}", "FAS/linear2d/ELEME"
NODES, CELLS = f"{MESH}/{STEP}/NOE", f"{MESH}/{STEP}/MAI"


@contextlib.contextmanager
def changed(name, source=RINGS / "linear2d.med"):
    with h5py.File(shutil.copyfile(source, OUT / f"{name}.med"), "r+", libver=("v108", "v110")) as file:
        yield file


def replace(file, path, create):
    attributes = dict(file[path].attrs)
    del file[path]
    create(path).attrs.update(attributes)


def add_family(parent, number, groups):
    family = parent.create_group(f"family {number}")
    family.attrs["NUM"] = number
    family["GRO/NOM"] = numpy.array(groups, dtype="S80")


def write_with_meshio(name):
    """meshio leaves the nodes in VTK's order, so that its solids are mirror images of MED's own."""
    (OUT / "ring.msh").write_text((RINGS / f"{name}.msh").read_text().split("$ElementData")[0])
    mesh = meshio.read(OUT / "ring.msh", "gmsh")
    kinds = dict.fromkeys(block.type for block in mesh.cells)
    data = {"cell_tags": [-mesh.get_cell_data("gmsh:physical", kind) for kind in kinds],
            "stiffness": [1 + 0.1 * mesh.points[mesh.get_cells_type(kind)].mean(1) @ [1, 2, 3] for kind in kinds]}
    med = meshio.Mesh(mesh.points, [(kind, mesh.get_cells_type(kind)) for kind in kinds], cell_data=data)
    med.cell_tags = {-tag: [group] for group, (tag, _) in mesh.field_data.items()}
    med.write(OUT / f"meshio-{name}.med")


def write_groups_of_nodes():
    with changed("nodes", RINGS / "complete2d.med") as file:
        nodes = file[NODES.replace("linear", "complete")]
        x, y, _ = nodes["COO"][:].reshape(3, -1)
        radius = numpy.hypot(x, y).round(6)
        groups = {"wall_nodes": radius == 2, "wall_vertices": (radius == 2) & ((x * y == 0) | (abs(x - y) < 1e-6)),
                  "joint": radius == 3, "inside": radius <= 3, "corners": (radius == 5) & (x * y == 0),
                  "wall_and_corner": (radius == 2) | (x == 5), "middle": abs(x - 4) + y < 1e-6, "outer": radius == 2}
        parent = file["FAS/complete2d"].create_group("NOEUD")
        for node in range(len(x)):
            add_family(parent, node + 1, [name for name, members in groups.items() if members[node]] + [""])
        nodes["FAM"][:] = 1 + numpy.arange(len(x))

    x, y = numpy.indices((40, 40)).reshape(2, -1)
    first = numpy.flatnonzero((x < 39) & (y < 39))
    grid = meshio.Mesh(numpy.c_[x, y], [("quad", first[:, None] + [0, 40, 41, 1])], {"point_tags": numpy.ones_like(x)})
    grid.point_tags = {1: [f"all{copy}" for copy in range(1000)]}
    grid.write(OUT / "thousand-groups.med")


def write_sound():
    with changed("many-families") as file:
        for number in range(100, 2100):
            add_family(file[FAMILIES], -number, [b"unused"])
            file.move(f"{FAMILIES}/family {-number}", f"{FAMILIES}/{number:0300}")
    with changed("profile") as file:
        part = file[f"{FIELD}/MAI.TR3"]
        part.move("MED_NO_PROFILE_INTERNAL", "backwards")
        part["backwards/CO"][:] = part["backwards/CO"][:][::-1]
        file["PROFILS/backwards/PFL"] = [4, 3, 2, 1]
        file["PROFILS/backwards"].attrs["NBR"] = 4
    with changed("repeated-numbers") as file:
        file[f"{CELLS}/QU4/NUM"][:] = file[f"{CELLS}/TR3/NUM"][:2]
    with changed("millimetres") as file:
        file[MESH].attrs["UNI"] = numpy.bytes_("mm".ljust(16) * 3)
    with changed("lost-family") as file:
        del file[f"{FAMILIES}/F_1D_1"]


def write_refused():
    for name, path, key, value in [("version2", "INFOS_GENERALES", "MAJ", 2), ("grid", MESH, "TYP", 1), ("polar", MESH, "REP", 1),
                                   ("rows", f"{NODES}/COO", "NBR", 199_999_999), ("vector", "CHA/stiffness", "NCO", 3)]:
        with changed(name) as file:
            file[path].attrs[key] = value
    for name, old, new in [("two-meshes", MESH, "ENS_MAA/other"), ("two-steps", FIELD, "CHA/stiffness/later"),
                           ("pyramids", f"{CELLS}/TR3", f"{CELLS}/PY5"), ("polyhedra", f"{CELLS}/TR3", f"{CELLS}/POE")]:
        with changed(name) as file:
            file.copy(old, new)
    with changed("unknown-node") as file:
        file[f"{CELLS}/TR3/NOD"][0] = 10
    with changed("not-med") as file:
        del file["INFOS_GENERALES"]

    # All that these name outside themselves is sound, so a reader that followed it would find a mesh.
    other, path = str(shutil.copyfile(RINGS / "linear2d.med", OUT / "other.med")), f"{NODES}/COO"
    with changed("external-link") as file:
        values = file[path][:]
        del file[MESH]
        file[MESH] = h5py.ExternalLink(other, MESH)
    with changed("external-values") as file:
        values.tofile(OUT / "values.bin")
        external = [(str(OUT / "values.bin"), 0, values.nbytes)]
        replace(file, path, lambda at: file.create_dataset(at, values.shape, "f8", external=external))
    with changed("virtual") as file:
        layout = h5py.VirtualLayout(values.shape, "f8")
        layout[:] = h5py.VirtualSource(other, path, values.shape)
        replace(file, path, lambda at: file.create_virtual_dataset(at, layout))
    with changed("loop") as file:
        del file["FAS"]
        file["FAS"] = h5py.SoftLink("/FAS")
    with changed("unwritten") as file:
        replace(file, path, lambda at: file.create_dataset(at, (600_000_000,), "f8"))
    with changed("bomb") as file:
        replace(file, path, lambda at: file.create_dataset(at, (600_000_000,), "f8", compression="gzip"))


write_with_meshio("linear3d")
write_with_meshio("serendipity2d")
write_groups_of_nodes()
write_sound()
write_refused()
