"""The .deb, unpacked and not installed. HEAPWARD_DEB names one; else it is made from the build."""
import os
import re
import shutil
import unittest

from consumer import BUILD, ConsumerCase
from support import require_program


@unittest.skipIf(shutil.which("dpkg") is None, "this is not Debian")
class Debian(ConsumerCase):
    def package(self):
        if "HEAPWARD_DEB" in os.environ:
            return os.environ["HEAPWARD_DEB"]
        self.shell('cpack --config "$BUILD/CPackConfig.cmake" -B "$PWD"', BUILD=str(BUILD))
        return str(next(self.folder.glob("heapward_*_*.deb")))

    def test_the_package(self):
        require_program("dpkg-shlibdeps")
        self.environment["DEB"] = self.package()
        depends = re.findall(r"(?:^|, )([^ ,\n]+)", self.shell('dpkg-deb --field "$DEB" Depends'))
        for library in ("libc6", "libdw1", "libglib2.0-0", "libjansson4", "libunwind8"):
            self.assertTrue(any(name.startswith(library) for name in depends), (library, depends))
        for line in self.shell('dpkg-deb --contents "$DEB"').splitlines():
            self.assertRegex(line, r"^([-d]rw[-x]r-[-x]r-[-x]|lrwxrwxrwx) root/root .* \./usr/")
        self.shell('dpkg-deb --extract "$DEB" tree')
        prefix = self.folder / "tree/usr"
        library = min(prefix.rglob("libheapward.so"), key=lambda path: len(path.parts))
        self.check_programs(prefix, library)
        self.assertIn("libiberty", (prefix / "share/doc/heapward/copyright").read_text())
        for file in ("man/man1/heapward.1.gz", "zsh/vendor-completions/_heapward",
                     "bash-completion/completions/heapward"):
            self.assertTrue((prefix / "share" / file).exists(), file)
        loaded_by_gdb = prefix / f"share/gdb/auto-load/{library.relative_to(prefix.parent)}-gdb.py"
        self.assertEqual(loaded_by_gdb.resolve(strict=True), prefix / "share/heapward/heapward.py")
        self.check_exact_mode(prefix / "bin", library, self.folder / "libheapward.so")
        self.assertTrue(any(name.startswith("libzydis") for name in depends), depends)
