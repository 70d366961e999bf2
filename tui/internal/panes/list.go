package panes

import (
	"cmp"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/editor"
	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

const (
	longestFlatList = 12 // one with more items folds its families
	smallestFold    = 3
)

// rank sorts items by rising class, then by rising key.
type rank struct {
	class int
	key   float64
}

func (a rank) compare(b rank) int { return cmp.Or(a.class-b.class, cmp.Compare(a.key, b.key)) }

// ordering is a way to sort a list.
type ordering struct {
	name string
	rank func(item int) rank // nil keeps the problem's order
}

// activity says whether an item binds. A strip shows the greatest among neighbours.
type activity uint8

const (
	inactive activity = iota
	binds
	violates
)

// items is the variables, or the constraints and bounds, at one iteration.
type items struct {
	frame    *session.Frame
	families []family.Family
	name     func(item int) string
	// subscripted is the part of a name that has the subscripts: of a bound, its variable's.
	subscripted func(item int) string
	// state, if set, is a word that the filter matches besides the name.
	state    func(item int) string
	activity func(item int) activity
	// orders begins with the problem's own, and then the one that puts the worst first.
	orders []ordering
}

// row is an item, or a family with its worst member.
type row struct {
	item   int
	fold   *fold // nil for an item
	member bool  // of the family above
}

// fold is what a family's row shows.
type fold struct {
	*family.Family
	shown      []int      // the members that pass the filter
	activities []activity // of all members
	open       bool
}

// key tells a row from the others, at any iteration.
func (r row) key() rowKey {
	if r.fold != nil {
		return rowKey{r.fold.Members[0], true}
	}
	return rowKey{r.item, false}
}

type rowKey struct {
	item int
	fold bool
}

// selection returns the row's values: of a family, those of all its members.
func (r row) selection(item editor.Item, value func(item int) float64) scene.Selection {
	selection, members := scene.Selection{Item: item, Label: item.Name}, []int{r.item}
	if r.fold != nil {
		selection.Label, members = r.fold.Name, r.fold.Members
	}
	for _, member := range members {
		selection.Values = append(selection.Values, value(member))
	}
	return selection
}

// arrangement is the rows of a list.
type arrangement struct {
	rows      []row
	folded    bool // some rows are families
	order     int
	orderName string
	nameWidth int
}

// listQuestion is all that an arrangement depends on.
type listQuestion struct {
	frame         *session.Frame
	filter        string
	sorts, toggle int
}

// list is a list of variables or constraints in which each family folds into one
// row. It is arranged once for each iteration, since it may have 100,000 items.
type list struct {
	cursor  screen.Cursor
	filter  scene.Filter
	sorts   int          // how often the user has asked for the next order
	toggled map[int]bool // the families that the user opened or closed, by their first member
	toggles int
	// summary makes it a list that only shows: the worst come first, and families stay folded.
	summary  bool
	unsorted bool // unless it folds, even as a summary
	memo     scene.Memo[listQuestion, arrangement]
	latest   arrangement
}

// arrange returns the rows. The cursor stays on its row if it has left the top.
func (l *list) arrange(all items) arrangement {
	l.latest = l.memo.Get(listQuestion{all.frame, l.filter.Text, l.sorts, l.toggles}, func() arrangement {
		next := l.layOut(all)
		if at := l.cursor.Index; at > 0 && at < len(l.latest.rows) && !l.summary {
			selected := l.latest.rows[at].key()
			l.cursor.Index = slices.IndexFunc(next.rows, func(r row) bool { return r.key() == selected })
		}
		return next
	})
	l.cursor.Clamp(len(l.latest.rows))
	return l.latest
}

func (l *list) layOut(all items) (a arrangement) {
	shown, total := make([][]int, len(all.families)), 0
	for k, f := range all.families {
		shown[k] = l.passing(all, f.Members)
		total += len(shown[k])
	}
	a.folded = total > longestFlatList && slices.ContainsFunc(shown, func(members []int) bool { return len(members) >= smallestFold })
	// A few rows are easier to follow if they keep their places.
	if a.order = l.sorts; a.folded || l.summary && !l.unsorted && total > 4 {
		a.order++
	}
	a.order %= len(all.orders)
	order, worst := all.orders[a.order], all.orders[max(a.order, 1)].rank
	var tops []row
	for k := range all.families {
		if !a.folded || len(shown[k]) < smallestFold {
			for _, item := range shown[k] {
				tops = append(tops, row{item: item})
			}
			continue
		}
		f := &fold{Family: &all.families[k], shown: shown[k], activities: make([]activity, len(all.families[k].Members))}
		for place, item := range f.Members {
			f.activities[place] = all.activity(item)
		}
		f.open = !l.summary && l.toggled[f.Members[0]] != (len(f.shown) == total) // a lone family begins open
		tops = append(tops, row{item: least(f.shown, worst), fold: f})
	}
	slices.SortFunc(tops, func(a, b row) int { return a.key().item - b.key().item })
	for _, top := range sorted(tops, order.rank) {
		if a.rows = append(a.rows, top); top.fold != nil && top.fold.open {
			members := make([]row, len(top.fold.shown))
			for k, item := range top.fold.shown {
				members[k] = row{item: item, member: true}
			}
			a.rows = append(a.rows, sorted(members, order.rank)...)
		}
	}
	a.orderName, a.nameWidth = order.name, widestName(all, a.rows)
	return a
}

func (l *list) passing(all items, members []int) []int {
	if l.filter.Text == "" {
		return members
	}
	return slices.DeleteFunc(slices.Clone(members), func(item int) bool {
		if all.state == nil {
			return !l.filter.Matches(all.name(item))
		}
		return !l.filter.Matches(all.name(item), all.state(item))
	})
}

// least returns the first of the items with the least rank.
func least(items []int, rankOf func(int) rank) int {
	best, bestRank := items[0], rankOf(items[0])
	for _, item := range items[1:] {
		if r := rankOf(item); r.compare(bestRank) < 0 {
			best, bestRank = item, r
		}
	}
	return best
}

// sorted sorts rows stably, and ranks each only once.
func sorted(rows []row, rankOf func(int) rank) []row {
	if rankOf == nil {
		return rows
	}
	type ranked struct {
		rank
		place int
	}
	ranks := make([]ranked, len(rows))
	for k, r := range rows {
		ranks[k] = ranked{rankOf(r.item), k}
	}
	slices.SortFunc(ranks, func(a, b ranked) int { return cmp.Or(a.compare(b.rank), a.place-b.place) })
	result := make([]row, len(rows))
	for k, r := range ranks {
		result[k] = rows[r.place]
	}
	return result
}

// widestName returns the width of the names' column. Of an open family it looks at the last member, whose subscripts are the longest.
func widestName(all items, rows []row) int {
	var names []string
	for _, r := range rows {
		switch {
		case r.fold != nil && r.fold.open:
			names = append(names, r.fold.Name, " "+all.name(r.fold.shown[len(r.fold.shown)-1]))
		case r.fold != nil:
			names = append(names, r.fold.Name)
		case !r.member:
			names = append(names, all.name(r.item))
		}
	}
	return nameWidth(len(names), func(k int) string { return names[k] })
}

// selected returns the row under the cursor.
func (l *list) selected(all items) (row, bool) {
	if rows := l.arrange(all).rows; len(rows) > 0 {
		return rows[l.cursor.Index], true
	}
	return row{}, false
}

// onFamily reports whether the cursor was last drawn on a family.
func (l *list) onFamily() bool {
	return l.cursor.Index < len(l.latest.rows) && l.latest.rows[l.cursor.Index].fold != nil
}

// hints returns the list's keys, with at least one for an item unless the cursor is on a family.
func (l *list) hints(forItem ...keys.Binding) ([]keys.Binding, bool) {
	if l.onFamily() && l.latest.rows[l.cursor.Index].fold.open {
		forItem = []keys.Binding{keys.Enter.Saying("fold")}
	} else if l.onFamily() {
		forItem = []keys.Binding{keys.Enter.Saying("unfold")}
	}
	return l.filter.Hints(slices.Insert(forItem, 1, keys.Filter, keys.Sort)...)
}

// key moves, filters, sorts and folds.
func (l *list) key(key tea.KeyMsg, all items) bool {
	switch rows, filter := l.arrange(all).rows, l.filter.Text; {
	case l.filter.Key(key):
		if l.filter.Text != filter && l.filter.Text != "" {
			l.cursor.Index = 0
		}
	case scene.Move(&l.cursor, key, len(rows)):
	case keys.Sort.Is(key):
		l.sorts, l.cursor.Index = l.sorts+1, 0
	case keys.Enter.Is(key) && l.onFamily():
		l.toggle(rows[l.cursor.Index].fold)
	case keys.Close.Is(key) && len(rows) > 0 && rows[l.cursor.Index].member:
		for rows[l.cursor.Index].member {
			l.cursor.Index--
		}
		l.toggle(rows[l.cursor.Index].fold)
	default:
		return false
	}
	return true
}

func (l *list) toggle(f *fold) {
	if l.toggled == nil {
		l.toggled = map[int]bool{}
	}
	l.toggled[f.Members[0]] = !l.toggled[f.Members[0]]
	l.toggles++
}

// opener returns what a click on the selected row does.
func (l *list) opener(a arrangement, open func(item int)) func(int) {
	return func(k int) {
		if r := a.rows[k]; r.fold != nil {
			l.toggle(r.fold)
		} else {
			open(r.item)
		}
	}
}
