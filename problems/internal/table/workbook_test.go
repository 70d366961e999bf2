package table

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// workbookOf packs sheets, each given by its rows, that are called "Run 1", "Run 2" and so on.
// The shared strings are x and y. Styles 1 to 3 are a date, a duration and a number with a unit.
func workbookOf(t testing.TB, sheets ...string) string {
	t.Helper()
	relation := func(id, kind, target string) string {
		return fmt.Sprintf(`<Relationship Id=%q Type="relationships/%s" Target=%q/>`, id, kind, target)
	}
	parts := map[string]string{
		"_rels/.rels":          "<Relationships>" + relation("b", "officeDocument", "xl/workbook.xml") + "</Relationships>",
		"xl/sharedStrings.xml": `<sst><si><t>x</t><rPh><t>ex</t></rPh></si><si><r><t>y</t></r><r><t> </t></r></si></sst>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/><numFmt numFmtId="165" formatCode="0.0&quot; days&quot;"/></numFmts>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
	}
	list, relations := "", relation("t", "sharedStrings", "sharedStrings.xml")+relation("s", "styles", "/xl/styles.xml")
	for k, rows := range sheets {
		name := fmt.Sprintf("sheet%d.xml", k)
		list += fmt.Sprintf(`<sheet name="Run %d" r:id=%q/>`, k+1, name)
		relations += relation(name, "worksheet", name)
		parts["xl/"+name] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
	}
	parts["xl/workbook.xml"] = "<workbook><sheets>" + list + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>"
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for name, text := range parts {
		part, err := archive.Create(name)
		testkit.NoError(t, err)
		_, err = io.WriteString(part, text)
		testkit.NoError(t, err)
	}
	testkit.NoError(t, archive.Close())
	return file.String()
}

// sheetOf has a title, the header in row 3, and a row under it for each cell of y, which is column C.
func sheetOf(cells ...string) string {
	rows := `<row r="1"><c t="inlineStr"><is><t>Lab</t></is></c></row><row r="3"><c t="s"><v>0</v></c><c r="C3" t="s"><v>1</v></c></row>`
	for k, cell := range cells {
		rows += fmt.Sprintf(`<row><c><v>%d</v></c><c r="C%d" %s</c></row>`, k, k+4, cell)
	}
	return rows
}

var sheets = map[string]string{
	sheetOf(`><v>1.234</v>`, `><f>A1*2</f><v>-2E-3</v>`, `t="str"><v>2,5</v>`, `s="3"><v>7</v>`): "[[1.234 -0.002 2.5 7]]",
	sheetOf(`s="1"><v>45351.5</v>`, `s="1"><v>45351.000011574077</v>`):                           "[[43199 0]]",
	sheetOf(`s="2"><v>0.5</v>`, `s="2"><v>1.25</v>`):                                             "[[0 64800]]",

	sheetOf(`><v>1</v>`, `>`):                  "!f, sheet Run 1, row 5, column C (y): the cell is empty",
	sheetOf(`t="e"><v>#DIV/0!</v>`):            `!"#DIV/0!" is not a number`,
	sheetOf(`t="b"><v>1</v>`):                  `!"TRUE" is not a number`,
	sheetOf(`><f>A1</f>`):                      "!has no stored value; open the workbook",
	sheetOf(`t="s"><v>9</v>`):                  "!the workbook is damaged",
	sheetOf(`><v>1</v>`) + `<row r="2"></row>`: "!out of order",
	`<row><c r="XFDA1"/></row>`:                "!damaged",
	``:                                         "!none of its visible sheets",
}

func TestWorkbooksGiveWhatIsStoredInThem(t *testing.T) {
	for rows, want := range sheets {
		gives(t, want, workbookOf(t, rows), Options{}, "y")
	}
}

func TestASheetIsChosenUnlessThereIsOnlyOne(t *testing.T) {
	first, second := sheetOf(`><v>1</v>`), sheetOf(`><v>2</v>`)
	gives(t, "[[2]]", workbookOf(t, "", sheetOf(), second), Options{}, "y")
	gives(t, "[[2]]", workbookOf(t, first, second), Options{Sheet: "run 2"}, "y")
	gives(t, "!it has the sheets Run 1 and Run 2", workbookOf(t, first, second), Options{}, "y")
	gives(t, "!there is no sheet Run 3", workbookOf(t, first, second), Options{Sheet: "Run 3"}, "y")
}

func TestAWorkbookCannotUnpackToFarMoreThanItsSize(t *testing.T) {
	file := []byte(workbookOf(t, sheetOf(`><v>1</v>`)+strings.Repeat("<row/>", 1<<20)))
	gives(t, "!it unpacks to more than 4,194,304 bytes", string(file), Options{}, "y")

	// In the archive's directory, a part's size stands 22 bytes before its name.
	binary.LittleEndian.PutUint32(file[bytes.LastIndex(file, []byte("xl/sheet0.xml"))-22:], 1000)
	gives(t, "!the workbook is damaged", string(file), Options{}, "y")
}

func TestATruncatedWorkbookIsRefused(t *testing.T) {
	file := workbookOf(t, sheetOf(`><v>1</v>`))
	for end := len("PK\x03\x04"); end < len(file); end += 7 {
		gives(t, "!the workbook is damaged", file[:end], Options{}, "y")
	}
}

func FuzzWorkbook(f *testing.F) {
	f.Add([]byte(workbookOf(f, sheetOf(`><v>1</v>`))))
	f.Fuzz(readsOrRefuses)
}

// FuzzSheet reaches the XML, which the archive's checksums keep from FuzzWorkbook.
func FuzzSheet(f *testing.F) {
	for rows := range sheets {
		f.Add(rows)
	}
	f.Fuzz(func(t *testing.T, rows string) { readsOrRefuses(t, []byte(workbookOf(t, rows))) })
}
