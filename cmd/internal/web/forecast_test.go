package web_test

import (
	"testing"

	"saraband/cmd/internal/keys"
)

func TestTheDashboardShowsTheDaysLeft(t *testing.T) {
	b := startSite(t).open(chromium(t), keys.Viewer)
	b.await(`$("#forecast").checkVisibility() && /^[\d,]+ days left$/.test($("#forecast b").textContent)`, true)
	b.says("#forecast span", "Coverage is forecast to fall below 80% on ")
}
