package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// workbook is an .xlsx file: a zip archive of XML parts, as ECMA-376 describes.
//
// It is read with the standard library alone. Excelize's initialisation makes ten times
// the allocations of all the program's other packages, and every run would pay for it.
type workbook struct {
	parts   map[string]*zip.File // by their names in lower case
	sheets  []sheetEntry
	strings []string
	styles  []cellStyle
	epoch   time.Time
}

type sheetEntry struct {
	Name     string `xml:"name,attr"`
	State    string `xml:"state,attr"`
	Relation string `xml:"id,attr"`
	part     string
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// readWorkbook returns the cells of the chosen sheet, or of the only visible one that has numbers.
func readWorkbook(file []byte, options Options) (cells *grid, sheet string, err error) {
	w, err := openWorkbook(file)
	if err != nil {
		return nil, "", damaged(err)
	}
	var names []string
	for _, entry := range w.sheets {
		names = append(names, mistake.Short(entry.Name))
	}
	read := map[string]bool{}
	for _, entry := range w.sheets {
		chosen := options.Sheet != "" && fold(entry.Name) == fold(options.Sheet)
		if visible := entry.State == "" || entry.State == "visible"; !chosen && (options.Sheet != "" || !visible) || read[entry.part] {
			continue
		}
		read[entry.part] = true
		switch g, err := w.readSheet(entry.part, options.Skip); {
		case err != nil:
			return nil, entry.Name, damaged(err)
		case !chosen && !slices.ContainsFunc(g.cells, isValue): // an empty sheet, or one of notes
		case cells != nil:
			return nil, "", &Error{
				Message: "it has the sheets " + mistake.Names(names),
				Advice:  fmt.Sprintf(`choose one, as in { file = "…", sheet = %q }`, mistake.Short(sheet)),
			}
		default:
			cells, sheet = g, entry.Name
		}
	}
	switch {
	case cells == nil && options.Sheet != "":
		return nil, "", &Error{Message: "there is no sheet " + mistake.Short(options.Sheet), Advice: "its sheets are " + mistake.Names(names)}
	case cells == nil:
		return nil, "", &Error{Message: "none of its visible sheets has any numbers"}
	}
	return cells, sheet, nil
}

func damaged(err error) error {
	if _, worded := errors.AsType[*Error](err); worded {
		return err
	}
	return &Error{Message: "the workbook is damaged (" + mistake.Short(err.Error()) + ")", Advice: "save it again, as .xlsx or CSV"}
}

func openWorkbook(file []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	w := &workbook{parts: map[string]*zip.File{}}
	// The archive's reader holds each part to the size that it states.
	const anyRatio = 4 << 20 // bytes, which take no time
	most := uint64(min(max(MaxRatio*len(file), anyRatio), MaxUnpacked))
	room := most
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return nil, &Error{
				Message: "it unpacks to more than " + wording.Count(int(most), "byte") + ", the maximum for a workbook of its size",
				Advice:  "save the sheet as CSV",
			}
		}
		room -= part.UncompressedSize64
		w.parts[partName("", part.Name)] = part
	}
	roots, _ := w.relationships("") // without them it is no workbook
	k := slices.IndexFunc(roots, func(r relationship) bool {
		return path.Base(r.Type) == "officeDocument" && path.Ext(r.Target) == ".xml"
	})
	if k < 0 {
		return nil, &Error{Message: "this archive is not an .xlsx workbook", Advice: "save the table as .xlsx or CSV"}
	}
	return w, w.readContents(roots[k].Target)
}

// partName resolves a name that a part of the given folder uses.
func partName(folder, name string) string {
	if name = strings.ToLower(strings.ReplaceAll(name, `\`, "/")); strings.HasPrefix(name, "/") {
		folder = ""
	}
	return strings.TrimPrefix(path.Join("/", folder, name), "/")
}

// relationships returns the parts that one refers to, under their full names.
func (w *workbook) relationships(of string) ([]relationship, error) {
	folder, name := path.Split(of)
	var list struct {
		All []relationship `xml:"Relationship"`
	}
	err := w.unmarshal(folder+"_rels/"+name+".rels", &list)
	for k := range list.All {
		list.All[k].Target = partName(folder, list.All[k].Target)
	}
	return list.All, err
}

// readContents reads the list of sheets, and the strings and styles that their cells refer to.
func (w *workbook) readContents(main string) error {
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []sheetEntry `xml:"sheets>sheet"`
	}
	related, err := w.relationships(main)
	if err = errors.Join(err, w.unmarshal(main, &book)); err != nil {
		return err
	}
	if w.epoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC); book.Properties.From1904 {
		w.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	worksheets, shared := map[string]string{}, map[string]string{}
	for _, r := range related {
		if shared[path.Base(r.Type)] = r.Target; path.Base(r.Type) == "worksheet" {
			worksheets[r.ID] = r.Target
		}
	}
	for _, entry := range book.Sheets {
		if entry.part = worksheets[entry.Relation]; entry.part != "" { // and so not a chart
			w.sheets = append(w.sheets, entry)
		}
	}
	if part := shared["sharedStrings"]; w.parts[part] != nil {
		err = w.readStrings(part)
	}
	if part := shared["styles"]; part != "" && err == nil {
		err = w.readStyles(part)
	}
	return err
}

// decode gives read a decoder of a part.
func (w *workbook) decode(name string, read func(*xml.Decoder) error) error {
	if w.parts[name] == nil {
		return fmt.Errorf("it lacks %s", name)
	}
	part, err := w.parts[name].Open()
	if err != nil {
		return err
	}
	defer part.Close()
	if err := read(xml.NewDecoder(part)); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, part) // which tests its checksum
	return err
}

func (w *workbook) unmarshal(name string, into any) error {
	const most = 16 << 20 // bytes; these parts are small, and held whole
	if part := w.parts[name]; part != nil && part.UncompressedSize64 > most {
		return fmt.Errorf("%s is too large", name)
	}
	return w.decode(name, func(d *xml.Decoder) error { return d.Decode(into) })
}
