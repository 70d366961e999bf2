package nlp

// colouring puts the columns of a pattern into groups, so that no row has two of one group.
// One difference then serves a whole group. See Curtis, Powell and Reid, "On the
// estimation of sparse Jacobian matrices" (1974).
type colouring struct {
	groups [][]int
	// The pattern by columns: the entries of column j, and their rows, from start[j] on.
	start, entries, rows []int
}

// colour gives each column the first group that it fits, in time proportional to the sum of
// the squares of the rows' lengths. It returns nil if that takes more than most groups.
func colour(p Pattern, columns, most int) *colouring {
	c := &colouring{start: make([]int, columns+2), entries: make([]int, len(p.Columns)), rows: make([]int, len(p.Columns))}
	for _, j := range p.Columns {
		c.start[j+2]++
	}
	for j := range columns {
		c.start[j+2] += c.start[j+1]
	}
	for i := range len(p.RowStart) - 1 {
		if len(p.row(i)) > most {
			return nil
		}
		for e, j := range p.row(i) {
			c.entries[c.start[j+1]], c.rows[c.start[j+1]] = p.RowStart[i]+e, i
			c.start[j+1]++
		}
	}
	groupOf, closedTo := make([]int, columns), make([]int, most+1) // closedTo counts columns from 1
	for j := range columns {
		for _, i := range c.rowsOf(j) {
			for _, other := range p.row(i) {
				if other < j {
					closedTo[groupOf[other]] = j + 1
				}
			}
		}
		for closedTo[groupOf[j]] == j+1 {
			groupOf[j]++
		}
		if groupOf[j] == most {
			return nil
		}
		if groupOf[j] == len(c.groups) {
			c.groups = append(c.groups, nil)
		}
		c.groups[groupOf[j]] = append(c.groups[groupOf[j]], j)
	}
	return c
}

func (c *colouring) rowsOf(j int) []int { return c.rows[c.start[j]:c.start[j+1]] }

func (c *colouring) entriesOf(j int) []int { return c.entries[c.start[j]:c.start[j+1]] }

func (p Pattern) row(i int) []int { return p.Columns[p.RowStart[i]:p.RowStart[i+1]] }

// endRow makes a row of the columns that have been appended since the last.
func (p *Pattern) endRow() { p.RowStart = append(p.RowStart, len(p.Columns)) }
