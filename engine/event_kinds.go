package engine

import "log/slog"

// Kind returns "started".
func (Started) Kind() string { return "started" }

// Level returns [LevelConfig].
func (Started) Level() slog.Level { return LevelConfig }

// Kind returns "iteration".
func (Iteration) Kind() string { return "iteration" }

// Level returns [LevelConfig].
func (Iteration) Level() slog.Level { return LevelConfig }

// Kind returns "figures".
func (Figures) Kind() string { return "figures" }

// Level returns [LevelFine].
func (Figures) Level() slog.Level { return LevelFine }

// Kind returns "detail".
func (Detail) Kind() string { return "detail" }

// Level returns [LevelFiner].
func (Detail) Level() slog.Level { return LevelFiner }

// Kind returns "matrices".
func (Matrices) Kind() string { return "matrices" }

// Level returns [LevelFinest].
func (Matrices) Level() slog.Level { return LevelFinest }

// Kind returns "safeguard".
func (Safeguard) Kind() string { return "safeguard" }

// Level returns [LevelFine].
func (Safeguard) Level() slog.Level { return LevelFine }

// Kind returns "option".
func (OptionChanged) Kind() string { return "option" }

// Level returns [LevelConfig].
func (OptionChanged) Level() slog.Level { return LevelConfig }

// Kind returns "finished".
func (Finished) Kind() string { return "finished" }

// Level returns [LevelConfig].
func (Finished) Level() slog.Level { return LevelConfig }
