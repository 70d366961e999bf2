package logging_test

import (
	"encoding/json"
	"log/slog"
	"strings"
	"testing"
	"testing/slogtest"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// fieldsOfText parses the line of a [slog.TextHandler] whose values have no blanks.
func fieldsOfText(line string) map[string]any {
	fields := map[string]any{}
	for pair := range strings.FieldsSeq(line) {
		key, value, _ := strings.Cut(pair, "=")
		path, group := strings.Split(key, "."), fields
		for _, name := range path[:len(path)-1] {
			if group[name] == nil {
				group[name] = map[string]any{}
			}
			group = group[name].(map[string]any)
		}
		group[path[len(path)-1]] = value
	}
	return fields
}

func TestTheTextHandlerIsASoundHandler(t *testing.T) {
	var text strings.Builder
	slogtest.Run(t, func(*testing.T) slog.Handler {
		text.Reset()
		return logging.NewTextHandler(&text, nil)
	}, func(*testing.T) map[string]any { return fieldsOfText(text.String()) })
}

func TestTheChannelHandlerIsASoundHandler(t *testing.T) {
	events := make(chan engine.Event, 1)
	slogtest.Run(t, func(*testing.T) slog.Handler { return logging.NewChannelHandler(events, nil) },
		func(*testing.T) map[string]any { return fieldsOfText((<-events).(logging.Message).String()) })
}

func TestTheSessionLogsHandlerIsASoundHandlerAndItsMessagesComeBack(t *testing.T) {
	var log strings.Builder
	slogtest.Run(t, func(t *testing.T) slog.Handler {
		log.Reset()
		writer := logging.NewWriter(&log, nil)
		testkit.NoError(t, writer.WriteRun(logging.Run{Number: 1}))
		return writer.Handler(1, nil)
	}, func(t *testing.T) map[string]any {
		back, err := read(log.String())
		testkit.NoError(t, err)
		testkit.Equal(t, logOf(t, back), log.String())
		var record struct{ Event map[string]any }
		testkit.NoError(t, json.Unmarshal([]byte(strings.Split(log.String(), "\n")[2]), &record))
		return record.Event
	})
}

func TestAMessageWithSortedKeysKeepsItsAttributes(t *testing.T) {
	back, err := read(logOf(t, &logging.Session{Runs: []logging.Run{{Number: 1}}}) + `{"event":{"cells":7,"level":"WARN","msg":"coarse"},"kind":"message","run":1}`)
	testkit.NoError(t, err)
	testkit.Equal(t, textOf(t, engine.LevelConfig, back.Runs...), "level=WARN msg=coarse cells=7\n")
}

func TestOneLoggerServesAProgramAndItsSolver(t *testing.T) {
	var text, log strings.Builder
	writer := logging.NewWriter(&log, nil)
	testkit.NoError(t, writer.WriteRun(logging.Run{Number: 1}))
	logger := slog.New(slog.NewMultiHandler(logging.NewTextHandler(&text, nil), writer.Handler(1, nil))).With("case", 7)
	logger.Info("meshing", "cells", []int{3, 4}, "name", "\x1b[2J")
	logger.Debug("too fine to show")
	_, err := engine.Solve(t.Context(), engine.Problem{
		Variables: []engine.Variable{{Start: 3}}, Objective: func(x []float64) float64 { return x[0] * x[0] },
	}, engine.Logger(logger.Handler()))
	testkit.NoError(t, err)
	logger.Warn("done")

	back, err := read(log.String())
	testkit.NoError(t, err)
	testkit.Equal(t, back.CutShort, false)
	var exported strings.Builder
	testkit.NoError(t, logging.WriteText(&exported, engine.LevelConfig, back.Runs...))
	for _, report := range []string{text.String(), exported.String()} {
		testkit.Contains(t, report, "msg=meshing case=7 cells=", "msg=started case=7", "optimal", "level=WARN msg=done")
		testkit.Lacks(t, report, "too fine", "\x1b")
	}
}
