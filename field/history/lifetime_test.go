package history

import (
	"slices"
	"testing"
	"time"
)

func TestLifetimeEndsAtTheFirstRoundBelow(t *testing.T) {
	got := NewLifetimes(1)
	for i, coverage := range []float64{1 - 1e-14, 0.96, 0.85, 0.97, 0.8} {
		got.Observe(&Round{Start: time.Duration(i) * time.Hour, Coverage: coverage})
	}
	want := Lifetimes{{0.8, false, 0}, {0.9, true, 2 * time.Hour}, {0.95, true, 2 * time.Hour}, {0.99, true, time.Hour}, {1, true, time.Hour}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
