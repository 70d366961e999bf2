module github.com/minconnlp/minconnlp-tui

go 1.26.0
