package release

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"saraband/testbed/forecast"
)

func TestAForecastKeepsItsKeysAndItsAnswer(t *testing.T) {
	s := newSite(t)
	frozen, err := os.ReadFile(fixtures + "-forecast/hold.json")
	must(t, err)
	printed := s.saraband("forecast", "hold/run", "--json", "--swap", "2")
	for _, key := range regexp.MustCompile(`"\w+":`).FindAllString(string(frozen), -1) {
		if !strings.Contains(printed, key) {
			t.Errorf("the key %s is gone", key)
		}
	}
	var was, is forecast.Report
	must(t, json.Unmarshal(frozen, &was))
	must(t, json.Unmarshal([]byte(printed), &is))
	same := func(a, b forecast.Death) bool { return a.Node == b.Node && a.Day == b.Day }
	if is.Verdict != was.Verdict || is.End.Day != was.End.Day || is.DaysLeft != was.DaysLeft || !slices.EqualFunc(is.Deaths, was.Deaths, same) {
		t.Errorf("the forecast was %+v, and is %+v", was, is)
	}
}
