package table

import (
	"regexp"
	"strings"
	"sync"
)

// cellStyle says how a number is shown, which alone tells a date from other numbers.
type cellStyle uint8

const (
	asNumber cellStyle = iota
	asDate
	asClock
)

func (w *workbook) readStyles(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	err := w.unmarshal(part, &sheet)
	custom := map[int]cellStyle{}
	for _, f := range sheet.Formats {
		custom[f.ID] = styleOfCode(f.Code)
	}
	for _, cell := range sheet.Cells {
		style, isCustom := custom[cell.ID]
		switch id := cell.ID; { // ECMA-376, part 1, section 18.8.30
		case isCustom:
		case id >= 18 && id <= 21, id >= 45 && id <= 47:
			style = asClock
		case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
			style = asDate
		}
		w.styles = append(w.styles, style)
	}
	return err
}

// literalsInCode matches what a number format shows as it is, and its colours, conditions and locales.
var literalsInCode = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*[^\]hms][^\]]*\]|general`) })

func styleOfCode(code string) cellStyle {
	switch code = literalsInCode().ReplaceAllString(strings.ToLower(code), ""); {
	case strings.ContainsAny(code, "#?") || strings.Contains(code, "0") && !strings.Contains(code, "s.0") && !strings.Contains(code, "].0"):
		return asNumber
	case strings.ContainsAny(code, "dy"):
		return asDate
	case strings.ContainsAny(code, "hs"):
		return asClock
	case strings.Contains(code, "m"):
		return asDate
	}
	return asNumber
}
