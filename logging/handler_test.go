package logging_test

import (
	"context"
	"log/slog"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// emit logs events as a solver does.
func emit(ctx context.Context, t *testing.T, handler slog.Handler, events ...engine.Event) {
	for _, event := range events {
		if handler.Enabled(ctx, event.Level()) {
			if err := handler.Handle(ctx, engine.Record(event)); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestLevelsGoByName(t *testing.T) {
	for k, name := range []string{"CONFIG", "FINE", "FINER", "FINEST"} {
		level, err := logging.ParseLevel(strings.ToLower(name))
		testkit.NoError(t, err)
		testkit.Equal(t, level, logging.Levels()[k])
		testkit.Equal(t, logging.LevelName(level), name)
	}
	_, err := logging.ParseLevel("loud")
	testkit.ErrorContains(t, err, "finest", `"loud"`)
}

func TestTheChannelDropsNothingEvenAfterCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	events := make(chan engine.Event)
	go func() {
		defer close(events)
		for k := range 1000 {
			emit(ctx, t, logging.NewChannelHandler(events, nil), engine.Iteration{Number: k})
		}
	}()
	next := 0
	for event := range events {
		testkit.Equal(t, event.(engine.Iteration).Number, next)
		next++
	}
	testkit.Equal(t, next, 1000)
}

func TestTheLevelChangesMidRun(t *testing.T) {
	var level slog.LevelVar
	events := make(chan engine.Event, 10)
	handler := logging.NewChannelHandler(events, &level)
	emit(t.Context(), t, handler, engine.Detail{Number: 1})
	level.Set(engine.LevelFiner)
	emit(t.Context(), t, handler, engine.Detail{Number: 2}, engine.Matrices{Number: 2})
	testkit.Equal(t, len(events), 1)
	testkit.Equal(t, (<-events).(engine.Detail).Number, 2)
}
