package screen

import (
	"io"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/lucasb-eyer/go-colorful"
	"github.com/muesli/termenv"
)

// hue is a colour in full, and among the terminal's 256 and 16. The nearest
// match of the 256 would turn the faint backgrounds garish or black.
type hue struct{ full, of256, of16 string }

type palette struct {
	roles [firstRamp]hue
	ramps [3][2]string
}

var darkPalette = palette{
	roles: [firstRamp]hue{
		Muted: {"#9099b2", "246", ""}, Faint: {"#4d5470", "240", "8"}, Accent: {"#7aa2f7", "111", "14"},
		Good: {"#9ece6a", "149", "10"}, Warn: {"#e0af68", "179", "11"}, Bad: {"#f7768e", "204", "9"},
		Violet: {"#bb9af7", "141", "13"}, Teal: {"#56d4dd", "80", "6"},
		Selection: {"#2d3a63", "238", ""}, Panel: {"#252a3b", "236", ""}, Shade: {"#3a2430", "236", ""},
	},
	ramps: [3][2]string{Warm: {"#3a3230", "#ffb454"}, Cool: {"#28324a", "#6cb6ff"}, Contour: {"#4f9fe0", "#4f4880"}},
}

var lightPalette = palette{
	roles: [firstRamp]hue{
		Muted: {"#5f6880", "242", ""}, Faint: {"#aab1c4", "249", "7"}, Accent: {"#1f5fd0", "26", "4"},
		Good: {"#2b7a1f", "28", "2"}, Warn: {"#9a6200", "130", "3"}, Bad: {"#c9234a", "161", "1"},
		Violet: {"#7c3fd0", "92", "5"}, Teal: {"#007a87", "30", "6"},
		Selection: {"#d5e1fb", "189", ""}, Panel: {"#e9ecf3", "255", ""}, Shade: {"#fbe3e6", "224", ""},
	},
	ramps: [3][2]string{Warm: {"#fbeedd", "#c25400"}, Cool: {"#e2ecfb", "#1450b8"}, Contour: {"#2f7fe0", "#c0b7e8"}},
}

// Theme turns styles into the escape sequences that suit a terminal.
type Theme struct {
	profile  termenv.Profile
	dark     bool
	renderer *lipgloss.Renderer
	openers  map[Style]string
}

// NewTheme returns the theme for a terminal with the given colours and background.
func NewTheme(profile termenv.Profile, dark bool) *Theme {
	renderer := lipgloss.NewRenderer(io.Discard)
	// Bold and reverse video are not colours, so NO_COLOR keeps them.
	renderer.SetColorProfile(min(profile, termenv.ANSI))
	renderer.SetHasDarkBackground(dark)
	return &Theme{profile, dark, renderer, map[Style]string{}}
}

// Dark reports whether the theme is for a dark background.
func (t *Theme) Dark() bool { return t.dark }

// For returns the same terminal's theme for a dark or a light background.
func (t *Theme) For(dark bool) *Theme { return NewTheme(t.profile, dark) }

// Tinted reports whether the terminal has colours enough for backgrounds and ramps.
func (t *Theme) Tinted() bool { return t.profile <= termenv.ANSI256 }

// opener returns the sequence that turns a style on.
func (t *Theme) opener(style Style) string {
	opener, ok := t.openers[style]
	if !ok {
		opener, _, _ = strings.Cut(t.lipgloss(style).Render("x"), "x")
		t.openers[style] = opener
	}
	return opener
}

func (t *Theme) lipgloss(style Style) lipgloss.Style {
	s := t.renderer.NewStyle().Bold(style.Bold).Reverse(style.Reverse)
	switch {
	case t.Tinted():
		return s.Foreground(t.color(style.Ink)).Background(t.color(style.Paper))
	case style.Paper == Selection:
		return s.Reverse(true)
	case t.profile == termenv.ANSI:
		return s.Foreground(t.color(style.Ink))
	}
	return s.Faint(style.Ink == Faint)
}

func (t *Theme) color(c Color) lipgloss.TerminalColor {
	p := &lightPalette
	if t.dark {
		p = &darkPalette
	}
	if c == Default {
		return lipgloss.NoColor{}
	}
	if c < firstRamp {
		return lipgloss.CompleteColor{TrueColor: p.roles[c].full, ANSI256: p.roles[c].of256, ANSI: p.roles[c].of16}
	}
	ends := p.ramps[(c-firstRamp)/RampSteps]
	from, _ := colorful.Hex(ends[0])
	to, _ := colorful.Hex(ends[1])
	return lipgloss.Color(from.BlendLab(to, float64((c-firstRamp)%RampSteps)/(RampSteps-1)).Clamped().Hex())
}
