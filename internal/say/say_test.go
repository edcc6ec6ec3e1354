package say_test

import (
	"testing"
	"time"

	"saraband/internal/say"
)

func TestWords(t *testing.T) {
	for _, c := range [][2]string{
		{say.Count(0, "node"), "0 nodes"},
		{say.Count(1, "new battery"), "1 new battery"},
		{say.Count(2, "new battery"), "2 new batteries"},
		{say.Count(2, "key"), "2 keys"},
		{say.Duration(0), "0s"},
		{say.Duration(1500 * time.Millisecond), "1.5s"},
		{say.Duration(70 * time.Second), "1m10s"},
		{say.Duration(10 * time.Minute), "10m"},
		{say.Duration(-10 * time.Hour), "-10h"},
		{say.Duration(90 * time.Minute), "1h30m"},
		{say.Duration(24 * time.Hour), "24h"},
		{say.Duration(48 * time.Hour), "2d"},
		{say.Days(0.99999), "1 day"},
		{say.Days(1.0 / 24), "0.0417 days"},
		{say.Days(12.125), "12.13 days"},
		{say.Share(0.848399), "84.83%"},
		{say.Share(0.949999), "94.99%"},
		{say.Share(0.29), "29%"},
		{say.Share(1 - 1e-12), "100%"},
		{say.Percent(0.99999), "99.999%"},
	} {
		if got, want := c[0], c[1]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
