package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestSweepEstimatesTheTimeLeft(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		show := New(&out).Sweep()
		show(0, 4, 0)
		time.Sleep(10 * time.Second)
		show(1, 4, 0.25)
		if want := "0 of 4 runs done\n1 of 4 runs done, about 30s left\n"; out.String() != want {
			t.Errorf("got %q, want %q", &out, want)
		}
	})
}
