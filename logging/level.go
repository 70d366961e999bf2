package logging

import (
	"fmt"
	"log/slog"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Levels returns the four levels, from the briefest to the fullest.
func Levels() []slog.Level {
	return []slog.Level{engine.LevelConfig, engine.LevelFine, engine.LevelFiner, engine.LevelFinest}
}

// LevelName returns "CONFIG", "FINE", "FINER" or "FINEST": the fullest of the
// four whose events level lets through, or "CONFIG" if there is none.
func LevelName(level slog.Level) string {
	switch {
	case level <= engine.LevelFinest:
		return "FINEST"
	case level <= engine.LevelFiner:
		return "FINER"
	case level <= engine.LevelFine:
		return "FINE"
	}
	return "CONFIG"
}

// ParseLevel returns the level of that name, in any letter case.
func ParseLevel(name string) (slog.Level, error) {
	for _, level := range Levels() {
		if strings.EqualFold(strings.TrimSpace(name), LevelName(level)) {
			return level, nil
		}
	}
	return 0, fmt.Errorf("the log level must be config, fine, finer or finest, not %q", name)
}
