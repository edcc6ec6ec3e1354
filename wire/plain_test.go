package wire

import (
	"strings"
	"testing"
)

const (
	reportTopic = "saraband/default/from/gate/report"
	goodReport  = `{"seq":5,"x":1,"y":2,"energy_mah":900,"radius":3}`
)

func TestABadReportSaysWhatIsWrong(t *testing.T) {
	for want, edit := range map[string][2]string{
		"seq is missing":                      {`"seq"`, `"sequence"`},
		"x is missing":                        {`"x":1`, `"x":null`},
		"y is missing":                        {`"y"`, `"lat"`},
		"energy_mah is missing":               {`"energy_mah"`, `"energy"`},
		"radius is missing":                   {`,"radius":3`, ``},
		"x must be a number":                  {`1`, `"1"`},
		"seq must be a whole number":          {`5`, `1.8e12`},
		"energy_mah must be a number or null": {`900`, `"full"`},
		"energy_mah is -900":                  {`900`, `-900`},
		"seq is -5":                           {`5`, `-5`},
		"min_radius is 4":                     {`{`, `{"min_radius":4,"max_radius":3,`},
		"version is 2":                        {`{`, `{"v":2,`},
		"is no JSON object":                   {`900`, ``},
	} {
		node, _, err := DefaultTestbed.DecodeReport(reportTopic, []byte(strings.Replace(goodReport, edit[0], edit[1], 1)))
		if node != "gate" || err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `node "gate"`) {
			t.Errorf("got %q, %v; want an error with %q", node, err, want)
		}
	}
}

func FuzzDecodeReport(f *testing.F) {
	f.Add(reportTopic, []byte(goodReport))
	f.Add(reportTopic, []byte(`{"online":false}`))
	f.Fuzz(func(t *testing.T, topic string, payload []byte) {
		node, r, err := DefaultTestbed.DecodeReport(topic, payload)
		if err != nil {
			return
		}
		if err := r.validateReading(); err != nil || r.Seq < 0 || topic != DefaultTestbed.topic(fromNode, Escape(string(node)), reportKind) {
			t.Fatalf("accepted %+v of node %q: %v", r, node, err)
		}
	})
}
