package engine

import "strconv"

// nameLimits lists limits in a sentence, constraints before bounds.
func (s *Solver) nameLimits(limits []int) string {
	outline := s.problem.Outline()
	var constraints, bounds []string
	for _, limit := range limits {
		if label := outline.Label(s.ref(limit, s.st.Members[limit])); limit < s.n {
			bounds = append(bounds, label)
		} else {
			constraints = append(constraints, label)
		}
	}
	return enumerate(append(constraints, bounds...))
}

// enumerate joins names with commas and "and", and counts those past the sixth.
func enumerate(names []string) string {
	const most = 6
	if len(names) > most {
		names = append(names[:most-1:most-1], strconv.Itoa(len(names)-most+1)+" more")
	}
	text := "the constraints"
	for k, name := range names {
		switch k {
		case 0:
			text = name
		case len(names) - 1:
			text += " and " + name
		default:
			text += ", " + name
		}
	}
	return text
}

func iterations(count int) string {
	if count == 1 {
		return "1 iteration"
	}
	return strconv.Itoa(count) + " iterations"
}
