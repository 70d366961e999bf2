package engine

import (
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// A pool that is too small costs only time, so nothing else would notice.
func TestRoomIsWhatAllocateTakes(t *testing.T) {
	const spare = 1000
	for _, size := range [][3]int{{1, 0, 0}, {5, 2, 7}, {3, 20, 60}, {70, 30, 200}} {
		n, m, entries := size[0], size[1], size[2]
		pool := make(dense.Pool, stateRoom(n, m, entries)+workspaceRoom(n, m, entries)+spare)
		new(state).allocate(n, m, entries, &pool)
		new(workspace).allocate(n, m, entries, &pool)
		if len(pool) != spare {
			t.Errorf("%d variables and %d constraints take %d numbers more than their room", n, m, spare-len(pool))
		}
	}
}
