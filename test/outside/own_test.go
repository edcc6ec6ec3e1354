package outside

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The two nodes take turns. Each needs √13 m to reach the far corners, which its
// sonar rounds up to 4 m. A round at that radius takes 40 mAh from its battery.
const wantOwnRuns = `simulated round 1: radii 3.61 0.00
simulated round 2: radii 0.00 3.61
simulated round 3: radii 3.61 0.00
simulated round 4: radii 0.00 3.61
simulation finished
round 1, a: sonar at 4 m, recorded 4 m and 900 mAh, measured true
round 1, b: sonar at 0 m, recorded 0 m and 700 mAh, measured true
round 2, a: sonar at 0 m, recorded 0 m and 860 mAh, measured true
round 2, b: sonar at 4 m, recorded 4 m and 700 mAh, measured true
round 3, a: sonar at 4 m, recorded 4 m and 860 mAh, measured true
round 3, b: sonar at 0 m, recorded 0 m and 660 mAh, measured true
round 4, a: sonar at 0 m, recorded 0 m and 820 mAh, measured true
round 4, b: sonar at 4 m, recorded 4 m and 660 mAh, measured true
run finished after 4 rounds
sonars were set to [4 0 4 0] [4 0 4 0]
network dropped commands: true
`

func TestAModuleRunsItsOwnPolicySonarBatteryAndNetwork(t *testing.T) {
	out := newModule(t).goTool(t, "run", "./own")
	runs, _, _ := strings.Cut(out, "Parse: ")
	if diff := cmp.Diff(wantOwnRuns, runs); diff != "" {
		t.Errorf("output (-want +got):\n%s", diff)
	}
	for _, prefix := range []string{"Parse: ", "Run: ", "Simulate: failed: "} {
		_, rest, _ := strings.Cut(out, prefix)
		if message, _, _ := strings.Cut(rest, "\n"); !strings.Contains(message, "hodl") {
			t.Errorf("no error about the policy hodl after %q in:\n%s", prefix, out)
		}
	}
}
