#!/usr/bin/python3
"""The equations of docs/method/equations.md in DOLFINx 0.5: a second opinion on results, and the speed to beat.

    thm_dolfinx.py CASE.toml --out DIR [--set NAME=VALUE ...] [--reuse-lu]

Writes DIR/probes.csv and DIR/summary.json. Runs under mpiexec too. It reads a subset of the case
format: straight simplices, rollers parallel to an axis, elastic or bedded rock, equal or growing steps.
"""
import argparse
import json
import math
import time
import tomllib
from pathlib import Path

import basix
import gmsh
import numpy as np
import ufl
from dolfinx import fem, geometry, mesh as dmesh
from dolfinx.io import gmshio
from mpi4py import MPI
from petsc4py import PETSc
from scipy.optimize import brentq

COMM = MPI.COMM_WORLD
ATMOSPHERE = 101325.0
JIT = {"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"], "timeout": 600}
# Unknowns are changes since t = 0, in these units, so that one norm can judge all three.
U_UNIT, P_UNIT, T_UNIT = 1e-4, 1e6, 10.0


def read_mesh(path):
    """Return the mesh, its cell and facet tags, and the tag of each physical name."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.merge(str(path))
    names = {gmsh.model.getPhysicalName(d, t): t for d, t in gmsh.model.getPhysicalGroups()}
    mesh, cells, facets = gmshio.model_to_mesh(gmsh.model, COMM, 0, gdim=gmsh.model.getDimension())
    gmsh.finalize()
    return mesh, cells, facets, names


def step_ends(end, steps, first_step=None):
    if first_step is None:
        return end * np.arange(1, steps + 1) / steps
    growth = brentq(lambda g: first_step * np.sum(g ** np.arange(steps)) - end, 1, 3, xtol=1e-15)
    return np.cumsum(first_step * growth ** np.arange(steps))


def bedded_stiffness(young, poisson, young_normal, poisson_normal, shear_normal, bedding_normal):
    """The 3 x 3 x 3 x 3 stiffness, by inverting the compliance in the bedding's axes and rotating it."""
    compliance = np.array([[1 / young, -poisson / young, -poisson_normal / young_normal],
                           [-poisson / young, 1 / young, -poisson_normal / young_normal],
                           [-poisson_normal / young_normal, -poisson_normal / young_normal, 1 / young_normal]])
    local, axes = np.zeros((3,) * 4), np.arange(3)
    local[axes[:, None], axes[:, None], axes, axes] = np.linalg.inv(compliance)
    for i, j, shear in ((0, 1, young / (2 + 2 * poisson)), (0, 2, shear_normal), (1, 2, shear_normal)):
        local[i, j, i, j] = local[i, j, j, i] = local[j, i, i, j] = local[j, i, j, i] = shear
    normal = np.array([*bedding_normal, 0][:3], dtype=float)
    frame = np.linalg.svd(normal[None])[2][[1, 2, 0]]
    return np.einsum("abcd,ai,bj,ck,dl->ijkl", local, frame, frame, frame, frame)


class Problem:
    def __init__(self, path, overrides):
        self.case = case = tomllib.loads(path.read_text())
        self.parameters = {k: v["value"] for k, v in case.get("parameters", {}).items()} | overrides
        self.mesh, self.cells, self.facets, self.tags = read_mesh(path.parent / case["mesh"]["file"])
        self.dim = self.mesh.geometry.dim
        self.times = step_ends(**{key: value if key == "steps" else self.formula(value, math)
                                  for key, value in case["time"].items()})
        self.t, self.dt = fem.Constant(self.mesh, 0.0), fem.Constant(self.mesh, 0.0)
        order, cell = case["mesh"].get("order", 2), self.mesh.ufl_cell()
        self.degree = 2 * order
        scalar = ufl.FiniteElement("Lagrange", cell, order - 1)
        self.space = fem.FunctionSpace(
            self.mesh, ufl.MixedElement([ufl.VectorElement("Lagrange", cell, order), scalar, scalar]))
        self.new, self.old = fem.Function(self.space), fem.Function(self.space)
        self.history = fem.Function(fem.FunctionSpace(
            self.mesh, ufl.VectorElement("Quadrature", cell, self.degree, dim=4, quad_scheme="default")))
        self.build_forms()
        self.build_constraints()

    def formula(self, text, library, **variables):
        """Evaluate a case value. Python's eval: for trusted case files only."""
        if not isinstance(text, str):
            return float(text)
        names = {"exp": library.exp, "sqrt": library.sqrt, "sin": library.sin, "cos": library.cos,
                 "pi": math.pi} | self.parameters | variables
        return eval(text.replace("^", "**"), {"__builtins__": {}}, names)

    def field(self, text, t=0.0):
        x = ufl.SpatialCoordinate(self.mesh)
        held = {k: fem.Constant(self.mesh, float(v)) for k, v in self.parameters.items()}
        value = self.formula(text, ufl, t=t, **held, **dict(zip("xyz", x)))
        return fem.Constant(self.mesh, value) if isinstance(value, float) else value

    def material(self, key, axis=0):
        values = fem.Function(fem.FunctionSpace(self.mesh, ("DG", 0)))
        for name, material in self.case["materials"].items():
            entry = material.get(key, 0)
            entry = entry[axis] if isinstance(entry, list) else entry
            values.x.array[self.cells.find(self.tags[name])] = self.formula(entry, math)
        return values

    def bedded_skeleton(self, strain, test_strain):
        """The work of the skeleton's stress, and its bulk modulus, where some material is bedded."""
        tensors = {}
        for name, material in self.case["materials"].items():
            value = {key: self.formula(entry, math) for key, entry in material.items() if "modulus" in key or "poisson" in key}
            young, poisson = value["young_modulus"], value["poisson_ratio"]
            tensors[name] = bedded_stiffness(
                young, poisson, value.get("young_modulus_normal", young), value.get("poisson_ratio_normal", poisson),
                value.get("shear_modulus_normal", young / (2 + 2 * poisson)), material.get("bedding_normal", [0, 0, 1]))

        def by_cell(pick):
            values = fem.Function(fem.FunctionSpace(self.mesh, ("DG", 0)))
            for name, tensor in tensors.items():
                values.x.array[self.cells.find(self.tags[name])] = pick(tensor)
            return values

        pairs = [(i, j) for i in range(3) for j in range(i + 1) if i == j or i < self.dim]
        work = sum(by_cell(lambda c: c[a + b] * len({*a}) * len({*b})) * test_strain[a] * strain[b]
                   for a in pairs for b in pairs if any(abs(c[a + b]) > 1e-9 * c.max() for c in tensors.values()))
        return work, by_cell(lambda c: np.einsum("iijj", c) / 9)

    def tensor(self, key):
        return ufl.diag(ufl.as_vector([self.material(key, axis) for axis in range(self.dim)]))

    def water(self, key, temperature=None):
        entry = self.case["water"][key]
        if not isinstance(entry, dict):
            return self.field(entry)
        if entry["law"] == "andrade":
            return entry["a"] * ufl.exp(entry["b"] / temperature)
        return entry["a"] * ufl.ln(temperature - entry["offset"]) + entry["b"]

    def build_forms(self):
        case, mesh, dt = self.case, self.mesh, self.dt
        x = ufl.SpatialCoordinate(mesh)
        axisymmetric = case["mesh"].get("axisymmetric", False)
        weight = x[0] if axisymmetric else 1.0
        rule = {"quadrature_degree": self.degree, "quadrature_scheme": "default"}
        dx = ufl.Measure("dx", mesh, subdomain_data=self.cells, metadata=rule)
        ds = ufl.Measure("ds", mesh, subdomain_data=self.facets, metadata=rule)

        def hoop(u):
            return u[0] / x[0] if axisymmetric else 0.0

        def dilation(u):
            return ufl.div(u) + hoop(u)

        def strain(u):
            e = ufl.sym(ufl.grad(u))
            return e if self.dim == 3 else ufl.as_matrix([[e[0, 0], e[0, 1], 0], [e[1, 0], e[1, 1], 0], [0, 0, hoop(u)]])

        def in_si(parts):
            return U_UNIT * parts[0], P_UNIT * parts[1], T_UNIT * parts[2]

        young, poisson = self.material("young_modulus"), self.material("poisson_ratio")
        biot, alpha = self.material("biot_coefficient"), self.material("thermal_expansion")
        phi0, bulk_density = self.material("porosity"), self.material("density")
        shear, drained = young / (2 * (1 + poisson)), young / (3 * (1 - 2 * poisson))
        rho0, c_water = self.water("density"), self.water("heat_capacity")
        g = fem.Constant(mesh, np.array(case.get("gravity", [0] * self.dim), dtype=float))
        p0, T0 = self.field(case["initial"]["pressure"]), self.field(case["initial"]["temperature"])

        u, p, T = in_si(ufl.split(self.new))
        u_old, p_old, T_old = in_si(ufl.split(self.old))
        v, psi, xi = in_si(ufl.TestFunctions(self.space))
        if any("bedding_normal" in material for material in case["materials"].values()):
            skeleton, drained = self.bedded_skeleton(strain(u) - alpha * T * ufl.Identity(3), strain(v))
        else:
            skeleton = (2 * shear * (ufl.inner(ufl.sym(ufl.grad(u)), ufl.grad(v)) + hoop(u) * hoop(v))
                        + ((drained - 2 * shear / 3) * dilation(u) - 3 * drained * alpha * T) * dilation(v))
        d_eps, d_p, d_T = dilation(u) - dilation(u_old), p - p_old, T - T_old
        kelvin, midpoint = T0 + T, T0 + (T + T_old) / 2
        alpha_w = self.water("thermal_expansion", kelvin)

        # The history holds departures from the initial values, so it starts at zero.
        rho_old, phi_old = rho0 + self.history[0], phi0 + self.history[1]
        h0 = (p0 - ATMOSPHERE) / rho0
        rho = rho_old * ufl.exp(d_p / self.water("bulk_modulus") - 3 * alpha_w * d_T)
        phi = biot - (biot - phi_old) * ufl.exp(-d_eps + 3 * alpha * d_T - d_p * (1 - biot) / drained)
        h = h0 + self.history[2] + c_water * d_T + (1 - 3 * alpha_w * kelvin) * d_p / rho
        mass = rho * (1 + dilation(u)) * phi - rho0 * phi0
        d_mass = mass - self.history[3]
        capacity = ((1 - phi) * (bulk_density - rho0 * phi0) / (1 - phi0) * self.material("solid_heat_capacity")
                    + phi * rho * c_water - 9 * kelvin * drained * alpha**2)
        d_heat = (3 * alpha * drained * midpoint * d_eps
                  - 3 * ((biot - phi) * alpha + phi * alpha_w) * midpoint * d_p + capacity * d_T)
        flow = -rho / self.water("viscosity", kelvin) * self.tensor("permeability") * (ufl.grad(p0 + p) - rho * g)
        conduction = -self.tensor("thermal_conductivity") * ufl.grad(kelvin)

        balanced = case["initial"].get("stress", "equilibrium") == "equilibrium"
        momentum = skeleton - biot * p * dilation(v) - (mass if balanced else mass + bulk_density) * ufl.dot(g, v)
        water = d_mass * psi - dt * ufl.dot(flow, ufl.grad(psi))
        energy = ((h * d_mass + d_heat - dt * ufl.dot(flow, g - c_water * ufl.grad(T0))) * xi
                  - dt * ufl.dot(h * flow + conduction, ufl.grad(xi)))
        residual = (momentum + water / 1e3 + energy / 300) * weight * dx
        for name, material in case["materials"].items():
            if "heat_source" in material:
                residual -= dt * self.field(material["heat_source"], self.t) * xi / 300 * weight * dx(self.tags[name])
        for name, boundary in case["boundaries"].items():
            side = ds(self.tags[name])
            if "heat_flux" in boundary:
                residual -= dt * self.field(boundary["heat_flux"], self.t) * xi / 300 * weight * side
            if "traction" in boundary:
                load = ufl.as_vector([self.field(c, self.t) - (self.field(c) if balanced else 0)
                                      for c in boundary["traction"]])
                residual -= ufl.dot(load, v) * weight * side

        self.residual = fem.form(residual, jit_params=JIT)
        self.jacobian = fem.form(ufl.derivative(residual, self.new), jit_params=JIT)
        points, _ = basix.make_quadrature(getattr(basix.CellType, mesh.ufl_cell().cellname()), self.degree)
        self.next_history = fem.Expression(ufl.as_vector([rho - rho0, phi - phi0, h - h0, mass]), points,
                                           jit_params=JIT)

    def build_constraints(self):
        self.constraints, self.prescribed = [], []
        for name, boundary in self.case["boundaries"].items():
            facets = self.facets.find(self.tags[name])
            for axis in range(self.dim):
                component = self.space.sub(0).sub(axis)
                if f"displacement_{'xyz'[axis]}" in boundary:
                    self.prescribe(component, facets, boundary[f"displacement_{'xyz'[axis]}"], 0, U_UNIT)
                if "normal_displacement" in boundary:
                    self.prescribe(component, facets[self.facing(facets, axis)], 0, 0, U_UNIT)
            for index, key, unit in ((1, "pressure", P_UNIT), (2, "temperature", T_UNIT)):
                if key in boundary:
                    self.prescribe(self.space.sub(index), facets, boundary[key], self.case["initial"][key], unit)

    def facing(self, facets, axis):
        """Which of these facets have their normal along the axis."""
        self.mesh.topology.create_connectivity(self.dim - 1, 0)
        corners = self.mesh.topology.connectivity(self.dim - 1, 0).array.reshape(-1, self.dim)[facets]
        positions = dmesh.compute_midpoints(self.mesh, 0, corners.ravel())[:, axis]
        return np.ptp(positions.reshape(-1, self.dim), axis=1) < 1e-9

    def prescribe(self, subspace, facets, value, initial, unit):
        alone, _ = subspace.collapse()
        target = fem.Function(alone)
        dofs = fem.locate_dofs_topological((subspace, alone), self.dim - 1, facets)
        self.constraints.append(fem.dirichletbc(target, dofs, subspace))
        where = dict(zip("xyz", alone.tabulate_dof_coordinates().T))
        self.prescribed.append((target, where, value, initial, unit))

    def move_to(self, t):
        self.dt.value, self.t.value = t - self.t.value, t
        for target, where, value, initial, unit in self.prescribed:
            target.x.array[:] = (self.formula(value, np, t=t, **where) - self.formula(initial, np, **where)) / unit
        fem.petsc.set_bc(self.new.vector, self.constraints)
        self.new.x.scatter_forward()

    def commit(self):
        cells = np.arange(self.mesh.topology.index_map(self.dim).size_local, dtype=np.int32)
        values = self.next_history.eval(cells).ravel()
        self.history.x.array[:values.size] = values
        self.history.x.scatter_forward()
        self.old.x.array[:] = self.new.x.array

    def read_probes(self, t):
        row = {"time": t}
        if not hasattr(self, "probe_cells"):
            points = np.array([list(p) + [0.0] * (3 - self.dim) for p in self.case["probes"].values()], dtype=float)
            near = geometry.compute_collisions(geometry.BoundingBoxTree(self.mesh, self.dim), points)
            self.probe_cells, self.probe_points = geometry.compute_colliding_cells(self.mesh, near, points), points
            self.parts = [self.new.sub(i) for i in range(3)]
        for i, name in enumerate(self.case["probes"]):
            point, cells = self.probe_points[i], self.probe_cells.links(i)
            mine = [part.eval(point, cells[:1]) for part in self.parts] if len(cells) else None
            u, p, T = next(found for found in COMM.allgather(mine) if found is not None)
            where = dict(zip("xyz", point))
            row |= {f"{name}.u{axis}": U_UNIT * value for axis, value in zip("xyz", u)}
            row[f"{name}.p"] = self.formula(self.case["initial"]["pressure"], math, **where) + P_UNIT * p[0]
            row[f"{name}.T"] = self.formula(self.case["initial"]["temperature"], math, **where) + T_UNIT * T[0]
        return row


class Newton:
    """Newton on MUMPS. With reuse_lu it keeps one factorisation for as long as that converges fast."""

    def __init__(self, problem, reuse_lu, tolerance):
        self.problem, self.reuse_lu, self.tolerance = problem, reuse_lu, tolerance
        self.matrix = fem.petsc.create_matrix(problem.jacobian)
        self.vector = fem.petsc.create_vector(problem.residual)
        self.update = self.vector.duplicate()
        self.solver = PETSc.KSP().create(COMM)
        self.solver.setType("preonly")
        self.solver.getPC().setType("lu")
        self.solver.getPC().setFactorSolverType("mumps")
        self.solver.setFromOptions()
        self.iterations = self.factorisations = 0

    def factorise(self):
        self.matrix.zeroEntries()
        fem.petsc.assemble_matrix(self.matrix, self.problem.jacobian, bcs=self.problem.constraints)
        self.matrix.assemble()
        self.solver.setOperators(self.matrix)
        self.factorisations += 1

    def solve(self):
        state, stale, previous = self.problem.new, self.factorisations == 0, math.inf
        for _ in range(50):
            if stale or not self.reuse_lu:
                self.factorise()
            with self.vector.localForm() as local:
                local.set(0)
            fem.petsc.assemble_vector(self.vector, self.problem.residual)
            self.vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
            fem.petsc.set_bc(self.vector, self.problem.constraints, scale=0.0)
            self.solver.solve(self.vector, self.update)
            state.vector.axpy(-1, self.update)
            state.x.scatter_forward()
            self.iterations += 1
            size = self.update.norm()
            if size <= self.tolerance * state.vector.norm():
                return
            stale, previous = size > 0.1 * previous, size
        raise RuntimeError(f"Newton did not converge at t = {float(self.problem.t.value)}")


def march(problem, newton):
    """Yield the time after each step; problem.new then holds the state."""
    before = problem.new.x.array.copy()
    for step, t in enumerate(problem.times):
        current = problem.new.x.array.copy()
        if step >= 2:
            problem.new.x.array[:] += (current - before) * (t - problem.t.value) / problem.dt.value
        before = current
        problem.move_to(t)
        newton.solve()
        problem.commit()
        yield t


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--reuse-lu", action="store_true")
    parser.add_argument("--tolerance", type=float, default=1e-6, help="on the Newton update, relative to the state")
    args = parser.parse_args()

    problem = Problem(args.case, {k: float(v) for k, v in (item.split("=") for item in args.set)})
    start = time.perf_counter()
    newton = Newton(problem, args.reuse_lu, args.tolerance)
    rows = [problem.read_probes(0.0)] + [problem.read_probes(t) for t in march(problem, newton)]
    summary = {"dofs": problem.space.dofmap.index_map.size_global, "solve_seconds": time.perf_counter() - start,
               "newton_iterations": newton.iterations, "factorisations": newton.factorisations}
    if COMM.rank == 0:
        args.out.mkdir(parents=True, exist_ok=True)
        lines = [",".join(rows[0])] + [",".join(f"{value:.12g}" for value in row.values()) for row in rows]
        (args.out / "probes.csv").write_text("\n".join(lines) + "\n")
        (args.out / "summary.json").write_text(json.dumps(summary, indent=2) + "\n")
        print(json.dumps(summary))


if __name__ == "__main__":
    main()
