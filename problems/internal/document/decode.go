package document

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns a file's text in UTF-8, with \n for its line ends. guessed
// says that the file is in no Unicode encoding and was taken for Windows-1252.
func Decode(data []byte) (text string, guessed bool, err error) {
	from, unit := wideEncoding(data)
	if len(data)%unit != 0 {
		return "", false, errors.New("the file ends in the middle of a character, so it was cut short or is not text")
	}
	if from == nil && !utf8.Valid(data) {
		from, guessed = charmap.Windows1252, true
		data = bytes.TrimPrefix(data, []byte("\ufeff"))
	}
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", false, err
		}
	}
	// DOS tools end a file with Ctrl-Z.
	text = strings.TrimSuffix(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	if strings.ContainsRune(text, 0) {
		return "", false, errors.New("this is not a text file; a problem file is plain text in TOML, and an AMPL model's name ends in .nl")
	}
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, lineEnd, "\n")
	}
	return text, guessed, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their byte-order mark, or UTF-16
// by the zero half of its first character. unit is the size of a code unit.
func wideEncoding(data []byte) (_ encoding.Encoding, unit int) {
	begins := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case begins("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case begins("\xff\xfe"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case begins("\xfe\xff"), len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 1
}
