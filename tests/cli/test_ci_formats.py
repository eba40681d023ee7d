"""JUnit, SARIF and annotations."""
import json
import shutil
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

from invented import Record
from support import FINDINGS, NOT_CHECKED, ROOT, Case

ALL = ["--junit=junit.xml", "--sarif=report.sarif", "--annotations=github"]
HOSTILE = b"<&\"']]>\x1b[2J\xff\xef\xbf\xbf\r\n::error::{0}[a](b),%0A"

PROGRAM = """void *volatile sink;
int main(void) {
    char *block = malloc(8);
    free(block);
    free(block);
    sink = strdup("lost");
    sink = 0;
}
"""


class Formats(Case):
    def written(self, command, *arguments, status, **settings):
        result = self.heapward(command, *ALL, *arguments, status=status, **settings)
        self.suite = ElementTree.parse(self.folder / "junit.xml").find("testsuite")
        self.sarif = json.loads((self.folder / "report.sarif").read_text(encoding="utf-8"))
        self.results = self.sarif["runs"][0]["results"]
        self.annotations = [line for line in result.stdout.split("\n") if line]
        self.assertEqual([int(self.suite.get(name)) for name in ("tests", "failures", "errors")],
                         [len(self.suite.findall(path))
                          for path in ("testcase", "*/failure", "*/error")])

    def places(self):
        places = [result["locations"][0]["physicalLocation"] for result in self.results]
        return [(place["artifactLocation"]["uri"], place["region"]["startLine"])
                for place in places]

    def test_names_do_not_depend_on_the_link_that_started_a_program(self):
        (self.folder / "alias").symlink_to(self.compile(PROGRAM, "-s"))
        (self.folder / "root").mkdir()
        self.written("run", "--source-root=root", "./alias", status=FINDINGS)
        for case in self.suite.findall("testcase"):
            self.assertIn(" in program [", case.get("name"))
        self.assertEqual({uri.split("/")[-1] for uri, _ in self.places()}, {"program"})

    def test_findings_point_into_the_repository(self):
        (self.folder / ".git").mkdir()
        program = self.compile(PROGRAM, name="a b/program")
        self.written("run", "--record=records", program, status=FINDINGS)
        self.assertEqual(self.places(), [("a%20b/program.c", 5), ("a%20b/program.c", 6)])
        flows = self.results[0]["codeFlows"]
        self.assertEqual([flow["message"]["text"] for flow in flows],
                         ["double free", "allocated", "freed"])
        self.assertEqual([step["location"]["message"]["text"]
                          for step in flows[1]["threadFlows"][0]["locations"]], ["main", "malloc"])
        case = self.suite.find("testcase")
        self.assertEqual((case.get("file"), case.get("line")), ("a b/program.c", "5"))
        self.assertIn(self.results[0]["partialFingerprints"]["heapward/v1"], case.get("name"))
        self.assertIn("5 |     free(block);\n", case.find("failure").text)
        self.assertRegex(self.annotations[0], "^::error file=a b/program.c,line=5,"
                                              "title=Heapward%3A double free::heapward: .*%0A")
        before = self.results
        shutil.rmtree(program.parent)
        self.written("report", "records", status=FINDINGS)
        self.assertEqual(self.results, before)
        self.written("report", "--source-root=a b", "records", status=FINDINGS)
        self.assertEqual(self.places()[0], ("program.c", 5))
        self.written("report", "--source-root=a", "records", status=FINDINGS)
        self.assertEqual(self.places()[0], ((self.folder / "a b/program.c").as_uri(), 5))

    def test_clean_run_passes(self):
        self.written("report", Record().end().save(self.folder), status=0)
        self.assertEqual([len(case) for case in self.suite.findall("testcase")], [0])
        self.assertEqual((self.results, self.annotations), ([], []))
        invocation = self.sarif["runs"][0]["invocations"][0]
        self.assertTrue(invocation["executionSuccessful"])
        self.assertTrue(invocation["properties"]["complete"])

    def test_not_checked_is_an_error(self):
        self.written("report", Record().notice(2, b"it is static").save(self.folder),
                     status=NOT_CHECKED)
        self.assertIn("it is static", self.suite.find("testcase/error").get("message"))
        self.assertFalse(self.sarif["runs"][0]["invocations"][0]["executionSuccessful"])
        self.assertRegex(self.annotations[0], "^::error title=Heapward::.*it is static")

    def test_findings_of_an_incomplete_run_can_be_uploaded(self):
        record = Record().finding("invalid-free", block=0).notice(1, b"the scan failed")
        self.written("report", record.save(self.folder), status=FINDINGS)
        invocation = self.sarif["runs"][0]["invocations"][0]
        self.assertEqual(len(self.results), 1)
        self.assertTrue(invocation["executionSuccessful"])
        self.assertFalse(invocation["properties"]["complete"])
        self.assertIn("error", [note["level"] for note in invocation["toolExecutionNotifications"]])

    def test_hostile_bytes(self):
        record = Record(executable=b"/src/" + HOSTILE, arguments=[HOSTILE])
        module = record.module(HOSTILE)
        record.location(module, 1, HOSTILE, b"/src/" + HOSTILE, 7, HOSTILE)
        record.leak("definite", record.stack(b"malloc", (module, 2)), (1, 32), sample=HOSTILE[:32])
        record.finding("invalid-free", block=0).notice(0, HOSTILE)
        path = record.end().save(self.folder)
        self.written("report", "--source-root=/src", "--write-suppressions=rules",
                     "--write-baseline=known", path, status=FINDINGS)
        self.assertEqual([unquote_to_bytes(uri) for uri, _ in self.places()], [HOSTILE] * 2)
        self.assertIn("<&\"']]>\\x1b[2J\\xff", self.suite.findall("testcase")[1].get("name"))
        self.assertEqual([line.split()[0] for line in self.annotations],
                         ["::error", "::error", "::warning"])
        self.assertIn("%3A%3Aerror%3A%3A{0}[a](b)%2C%250A,line=7,", self.annotations[1])
        self.assertTrue(all(line.isprintable() for line in self.annotations))
        self.heapward("report", "--baseline=known", path, status=0)
        left = self.judged("report", "--suppressions=rules", path).json["findings"]
        self.assertEqual([finding["kind"] for finding in left], ["invalid-free"])

    def test_annotations_keep_out_of_standard_output_under_any_name(self):
        (self.folder / "link").symlink_to("/dev/stdout")
        record = ROOT / "tests/samples/record-1.hwrecord"
        for output in ("json", "sarif", "junit", "html", "log", "write-suppressions",
                       "write-baseline"):
            alone = self.heapward("report", f"--{output}=-", record).stdout
            for name in "-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/dev//fd/1", "link":
                with self.subTest(output=output, name=name):
                    result = self.heapward("report", f"--{output}={name}", "--annotations", record)
                    self.assertEqual(result.stdout, alone)
                    self.assertEqual(result.stderr.count("\n::error "), 2)

    def test_annotations_stay_on_a_free_standard_output(self):
        result = self.heapward("report", "--json=/dev/stderr", "--annotations",
                               ROOT / "tests/samples/record-1.hwrecord")
        self.assertEqual(result.stdout.count("\n::error "), 2)

    def test_annotations_keep_out_of_a_document(self):
        result = self.heapward("report", "--sarif=-", "--annotations",
                               ROOT / "tests/samples/record-1.hwrecord")
        self.assertEqual(len(json.loads(result.stdout)["runs"][0]["results"]), 2)
        self.assertEqual(result.stderr.count("\n::error "), 2)
