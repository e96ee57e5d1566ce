"""Compile the Cython modules, and ship the workflow inside the package."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py


class BuildWithWorkflow(build_py):
    def run(self):
        super().run()
        if not self.editable_mode:
            project = Path(self.build_lib, "porestream", "_project")
            # The workflow's report has the pages on the methods in it, and a picture of the dashboard.
            for folder in ("workflow", "config", "envs", "docs/methods"):
                shutil.copytree(folder, project / folder, dirs_exist_ok=True)
            (project / "docs" / "figures").mkdir(exist_ok=True)
            shutil.copy("docs/figures/dashboard.resolve.png", project / "docs" / "figures")


extensions = [
    Extension(
        ".".join(source.relative_to("src").with_suffix("").parts),
        [str(source)],
        include_dirs=[str(source.parent)],
        depends=[str(header) for folder in source.parents[:3] for header in folder.glob("*.h")],
        # Fused multiply-add would round differently from one processor to the next.
        # Debugging symbols would only slow the install.
        extra_compile_args=["-O3", "-g0", "-ffp-contract=off"],
    )
    for source in sorted(Path("src").rglob("*.pyx"))
]

setup(
    cmdclass={"build_py": BuildWithWorkflow},
    options={"build_ext": {"parallel": min(os.cpu_count() or 1, 4)}},
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython",
        include_path=["src"],
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "cdivision": True,
        },
    ),
)
