package logging

import (
	"encoding/json"
	"unicode/utf8"

	"github.com/minconnlp/minconnlp-tui/engine"
)

const (
	formatName    = "minconnlp-session"
	formatVersion = 2
	kindRun       = "run"
	kindEnd       = "end"
)

// headerRecord is the first line of a session log.
type headerRecord struct {
	Format  string        `json:"format"`
	Version int           `json:"version"`
	Program string        `json:"program"`
	Source  *sourceRecord `json:"source,omitempty"`
}

// record is any later line: the opening of a run, or one of its events.
type record struct {
	Run    int             `json:"run,omitzero"`
	Kind   string          `json:"kind"`
	Note   string          `json:"note,omitempty"`
	Fork   *Fork           `json:"fork,omitempty"`
	Source *sourceRecord   `json:"source,omitempty"`
	Event  json.RawMessage `json:"event,omitempty"`
}

// decoders reads each kind of event.
var decoders = map[string]func([]byte) (engine.Event, error){
	engine.Started{}.Kind():       decode[engine.Started],
	engine.Iteration{}.Kind():     decode[engine.Iteration],
	engine.Figures{}.Kind():       decode[engine.Figures],
	engine.Detail{}.Kind():        decode[engine.Detail],
	engine.Matrices{}.Kind():      decode[engine.Matrices],
	engine.Safeguard{}.Kind():     decode[engine.Safeguard],
	engine.OptionChanged{}.Kind(): decode[engine.OptionChanged],
	engine.Finished{}.Kind():      decode[engine.Finished],
	Message{}.Kind():              decodeMessage,
}

func decode[E engine.Event](data []byte) (engine.Event, error) { return decodeJSON[E](data) }

type sourceRecord struct {
	Format    string          `json:"format"`
	Name      string          `json:"name"`
	Data      contents        `json:"data"`
	Rows      contents        `json:"rows,omitempty"`
	Columns   contents        `json:"columns,omitempty"`
	Overrides []Assignment    `json:"overrides,omitempty"`
	Tables    json.RawMessage `json:"tables,omitempty"`
}

func recordOf(s *Source) *sourceRecord {
	if s == nil {
		return nil
	}
	return &sourceRecord{s.Format, s.Name, s.Data, s.Rows, s.Columns, s.Overrides, s.Tables}
}

func (r *sourceRecord) source() *Source {
	if r == nil {
		return nil
	}
	return &Source{r.Format, r.Name, r.Data, r.Rows, r.Columns, r.Overrides, r.Tables}
}

// contents is a file's bytes: a string where they are UTF-8, so that people
// can read them, and otherwise in base 64.
type contents []byte

type binaryContents struct {
	Base64 []byte `json:"base64"`
}

func (c contents) MarshalJSON() ([]byte, error) {
	if utf8.Valid(c) {
		return marshalReadably(string(c))
	}
	return json.Marshal(binaryContents{c})
}

func (c *contents) UnmarshalJSON(data []byte) error {
	var text string
	if json.Unmarshal(data, &text) == nil {
		*c = contents(text)
		return nil
	}
	var binary binaryContents
	err := json.Unmarshal(data, &binary)
	*c = binary.Base64
	return err
}
