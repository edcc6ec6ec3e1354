package bench

import (
	"testing"
	"time"

	"saraband/field/history"
	"saraband/test/testtool"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
	"saraband/wire/link"
)

// The first rounds are the hardest, for every node is alive.
const firstRounds = "rounds: 5"

// BenchmarkRound times SARA rounds of 1,000 agents over MQTT.
func BenchmarkRound(b *testing.B) {
	spec := thousand(b, firstRounds)

	b.Run("echo", func(b *testing.B) {
		steps, f := record(b, spec), figures{}
		for b.Loop() {
			f.compare("ms", "echo", roundTime(b, spec, mqttnet.Config{}), 1000*echo(b, spec, steps).Seconds()/float64(spec.Rounds))
		}
		f.report(b)
	})

	b.Run("mosquitto", func(b *testing.B) {
		outside, f := mqttnet.Config{Outside: link.Config{URL: testtool.Mosquitto(b, "").URL}}, figures{}
		for b.Loop() {
			f.compare("ms", "mosquitto", roundTime(b, spec, mqttnet.Config{}), roundTime(b, spec, outside))
		}
		f.report(b)
	})
}

// roundTime returns the mean milliseconds from a survey to the last confirmation.
func roundTime(b *testing.B, spec *runfile.Spec, cfg mqttnet.Config) float64 {
	station := must(mqttnet.Open(b.Context(), cfg))(b)
	defer station.Close()
	var spent time.Duration
	storedRun(b, spec, station, func(r *history.Round) {
		for _, e := range r.Events {
			if e.Kind == history.NodeLate || e.Kind == history.NodeLost {
				b.Errorf("round %d was cut short: %+v", r.Number, e)
			}
		}
		spent += r.PlanTime
	})
	return 1000 * spent.Seconds() / float64(spec.Rounds)
}
