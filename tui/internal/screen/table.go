package screen

import "slices"

// Cursor is the selected row of a list, and how far the list is scrolled.
type Cursor struct {
	Index     int
	top, page int
}

// Page returns the number of rows last in view.
func (c *Cursor) Page() int { return max(c.page, 1) }

// Clamp keeps the cursor within a list of count rows.
func (c *Cursor) Clamp(count int) { c.Index = max(min(c.Index, count-1), 0) }

// window scrolls so that the cursor is in view, and returns the rows that are.
func (c *Cursor) window(count, height int) (first, end int) {
	c.Clamp(count)
	margin := min(2, max(height-1, 0)/2)
	c.top = min(max(c.top, c.Index+margin-height+1), c.Index-margin)
	c.top, c.page = max(min(c.top, count-height), 0), height
	return c.top, min(c.top+height, count)
}

// Column describes one column of a [Table].
type Column struct {
	Title string
	Width int  // the least; 0 leaves the column out
	Max   int  // the most that it takes of spare room; 0 keeps it at Width
	Right bool // for figures: the column also grows to hold all that are in view
	// Spare ranks the columns that may go when room is short: the highest goes first, and 0 never.
	Spare int
	// A column has either text for each row, or a drawing.
	Text func(row int) Span
	Draw func(a Area, row int)
}

// Table is a scrolling list with columns. Only the rows in view are asked for.
type Table struct {
	Columns []Column
	Rows    int
	Cursor  *Cursor
	// Passive hides the cursor, for a table that the keys do not move in.
	Passive bool
	// Choose, if set, is called with the row that the mouse moved the cursor to.
	Choose func(row int)
	// Open, if set, is called with the selected row when it is clicked.
	Open func(row int)
	// Heading, if set, returns the text of a row that is a heading, or "".
	Heading func(row int) string
}

// Draw draws the titles, if any column has one, and the rows.
func (t Table) Draw(a Area) {
	const gutter = 2
	titles := a.Row(-1)
	if slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Title != "" }) {
		titles, a = a.CutTop(1)
	}
	first, end := t.Cursor.window(t.Rows, a.H)
	columns, gap := fitColumns(t.widened(first, end), a.W-gutter-1)
	each := func(row Area, do func(Column, Area)) {
		x := gutter
		for _, column := range columns {
			do(column, row.Sub(x, 0, min(column.Width, row.W-1-x), 1))
			x += column.Width + gap
		}
	}
	each(titles, func(c Column, cell Area) { c.print(cell, Muted.Text(c.Title)) })
	for row := first; row < end; row++ {
		line := a.Row(row - first)
		if t.Heading != nil && t.Heading(row) != "" {
			line.Print(1, 0, Violet.Bold(t.Heading(row)))
			continue
		}
		if row == t.Cursor.Index && !t.Passive {
			line.Tint(Selection)
			line.Set(0, 0, "▸", Style{Ink: Accent, Bold: true})
		}
		each(line, func(c Column, cell Area) {
			if c.Draw != nil {
				c.Draw(cell, row)
			} else {
				c.print(cell, c.Text(row))
			}
		})
	}
	Scrollbar(a, first, t.Rows)
	t.listen(a, first)
}

// widened returns the columns that are shown, wide enough for the figures of some rows. A figure cut short would be another.
func (t Table) widened(first, end int) []Column {
	columns := slices.DeleteFunc(slices.Clone(t.Columns), func(c Column) bool { return c.Width == 0 })
	for k, c := range columns {
		for row := first; row < end && c.Right && c.Text != nil; row++ {
			if t.Heading == nil || t.Heading(row) == "" {
				columns[k].Width = max(columns[k].Width, Width(c.Text(row).Text))
			}
		}
	}
	return columns
}

func (t Table) listen(a Area, first int) {
	choose := func(row int) {
		t.Cursor.Index = row
		if t.Cursor.Clamp(t.Rows); t.Choose != nil && t.Rows > 0 {
			t.Choose(t.Cursor.Index)
		}
	}
	a.OnWheel(func(rows int) {
		if t.Passive {
			t.Cursor.Index = first + a.H/2 + 2*rows
			t.Cursor.top += 2 * rows
			return
		}
		choose(t.Cursor.Index + rows)
	})
	a.OnClick(func(_, y int) {
		switch row := first + y; {
		case row >= t.Rows:
		case t.Open != nil && (t.Passive || row == t.Cursor.Index):
			t.Open(row)
		default:
			choose(row)
		}
	})
}

func (c Column) print(cell Area, span Span) {
	if c.Right {
		cell.PrintRight(0, span)
	} else {
		cell.Print(0, 0, span)
	}
}

// fitColumns drops spare columns until the rest fit, then shares out what room is left.
func fitColumns(columns []Column, width int) (fitted []Column, gap int) {
	room := func() int {
		left := width + 1
		for _, c := range columns {
			left -= c.Width + 1
		}
		return left
	}
	for room() < 0 {
		spare := slices.MaxFunc(columns, func(a, b Column) int { return a.Spare - b.Spare }).Spare
		if spare == 0 {
			return columns, 1
		}
		columns = slices.DeleteFunc(columns, func(c Column) bool { return c.Spare == spare })
	}
	left, gap := room(), 1
	if left >= len(columns)-1 {
		left, gap = left-len(columns)+1, 2
	}
	for grown := true; grown; {
		grown = false
		for k := range columns {
			if left > 0 && columns[k].Width < columns[k].Max {
				columns[k].Width++
				left, grown = left-1, true
			}
		}
	}
	if left >= len(columns)-1 {
		gap++
	}
	return columns, gap
}

// Scrollbar marks, in the area's last column, which of count rows are in view.
func Scrollbar(a Area, first, count int) {
	if count <= a.H || a.H == 0 {
		return
	}
	size := max(a.H*a.H/count, 1)
	a.Sub(a.W-1, (a.H-size)*first/(count-a.H), 1, size).Fill("▐", Style{Ink: Faint})
}

// Pager shows lines of text that may be more than fit.
type Pager struct{ Top, page int }

// Page returns the number of rows last in view.
func (p *Pager) Page() int { return max(p.page, 1) }

// Draw draws the lines that are in view, within a margin.
func (p *Pager) Draw(a Area, lines []Line) {
	p.Top, p.page = max(min(p.Top, len(lines)-a.H), 0), a.H
	a.Inset(1).Lines(lines[p.Top:min(p.Top+a.H, len(lines))])
	Scrollbar(a, p.Top, len(lines))
	a.OnWheel(func(rows int) { p.Top += 2 * rows })
}
