package faulttest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/geom"
)

// sonarScript is an exec sonar that logs each change of its radius, with the time and its
// place. Its input ends when its agent dies, which switches it off as a power cut would.
const sonarScript = `place=$2 radius=0
exec 3>>"$1"
become() { [ "$1" = "$radius" ] || echo "$(date +%s%N) $1 $place" >&3; radius=$1; }
trap '' PIPE TERM
while read -r request value; do
	case $request in
	range) become "$value"; echo ok ;;
	off) become 0; echo ok ;;
	ping) read -r heard <"${1%/*}/echo"; echo "echo $heard" ;;
	*) echo ok ;;
	esac
done
become 0
`

const (
	maxRadius geom.Metres          = 6
	capacity  energy.MilliampHours = 1840
)

// board is a saraband-agent with its settings and state, which it keeps across reboots.
type board struct {
	*process
	id               field.NodeID
	place            geom.Point
	dir, key, broker string
	battery          string // its section of the settings
}

func newBoard(t *testing.T, id field.NodeID, place geom.Point, keys, broker string) *board {
	t.Helper()
	b := &board{
		process: &process{t: t}, id: id, place: place, dir: t.TempDir(),
		key: filepath.Join(keys, string(id)+".key"), broker: broker, battery: "{source: modelled}",
	}
	b.write("sonar.sh", sonarScript)
	b.write("sonar.log", "")
	b.write("echo", "none\n") // what the sonar hears
	return b
}

// write replaces one of the board's files in one step, since the agent may be reading it.
func (b *board) write(name, text string) {
	b.t.Helper()
	path := filepath.Join(b.dir, name)
	must(b.t, os.WriteFile(path+".new", []byte(text), 0o600))
	must(b.t, os.Rename(path+".new", path))
}

func (b *board) boot() {
	b.t.Helper()
	model := energy.Paper()
	b.write("agent.yaml", fmt.Sprintf(`broker: %[1]s
key: %[2]q
state: "%[3]s/state"
sonars: [{driver: exec, command: [sh, "%[3]s/sonar.sh", "%[3]s/sonar.log", "%[4]f %[5]f"], min_radius: 2, max_radius: %[6]v}]
position: {x: %[4]f, y: %[5]f}
battery: %[7]s
energy: {a: %[8]v, b: %[9]v, c: %[10]v}
`, b.broker, b.key, b.dir, b.place.X, b.place.Y, maxRadius, b.battery, model.A, model.B, model.C))
	_, _ = os.ReadDir("../../../saraband-agent") // the test cache watches what a test reads
	b.process = spawn(b.t, exec.Command(*agentBinary, "--config", filepath.Join(b.dir, "agent.yaml")))
}

// gauge gives the board a fuel gauge in the manner of sysfs, or changes what it reads.
func (b *board) gauge(charge, full energy.MilliampHours) {
	b.t.Helper()
	b.write("type", "Battery\n")
	b.write("charge_full", fmt.Sprintf("%.0f\n", 1000*full))
	b.write("charge_now", fmt.Sprintf("%.0f\n", 1000*charge))
	b.battery = fmt.Sprintf("{source: power_supply, device: %q}", b.dir)
}

// A setting is what a sonar did from some time until its next setting.
type setting struct {
	from   time.Time
	radius geom.Metres
	place  geom.Point
}

// sonarLog is what a sonar really did, in the order of time.
type sonarLog []setting

func (b *board) sonar() (log sonarLog) {
	b.t.Helper()
	for line := range strings.Lines(read(b.t, b.dir, "sonar.log")) {
		if !strings.HasSuffix(line, "\n") {
			break // it is being written
		}
		var s setting
		var nanoseconds int64
		_, err := fmt.Sscan(line, &nanoseconds, &s.radius, &s.place.X, &s.place.Y)
		must(b.t, err)
		s.from = time.Unix(0, nanoseconds)
		log = append(log, s)
	}
	return log
}

func (b *board) radius() geom.Metres { return b.sonar().at(time.Now()).radius }

func (log sonarLog) at(when time.Time) (last setting) {
	for _, s := range log {
		if !s.from.After(when) {
			last = s
		}
	}
	return last
}

// drew returns the charge that the sonar took between two times, if a field day lasts for pace.
func (log sonarLog) drew(from, to time.Time, pace time.Duration) (charge energy.MilliampHours) {
	add := func(until time.Time) {
		days := float64(until.Sub(from)) / float64(pace)
		charge += energy.MilliampHours(float64(energy.Paper().Draw(log.at(from).radius)) * days)
		from = until
	}
	for _, s := range log {
		if s.from.After(from) && s.from.Before(to) {
			add(s.from)
		}
	}
	add(to)
	return charge
}
