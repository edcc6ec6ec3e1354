package sonar

import (
	"bytes"
	"slices"
	"testing"

	"saraband/test/sonartest"
)

func (r *rig) ping1D(link string) (*sonartest.Ping1D, Config) {
	if link == "udp" {
		p := sonartest.NewPing1DUDP(r.t, "127.0.0.1:0")
		return p, Config{Driver: "ping1d", Address: p.Address}
	}
	p := sonartest.NewPing1DSerial(r.t)
	return p, Config{Driver: "ping1d", Device: p.Path}
}

func (r *rig) reaches(p *sonartest.Ping1D, want uint32) {
	r.t.Helper()
	if got := p.Reach(); got != want {
		r.t.Fatalf("the device reaches %d mm, want %d", got, want)
	}
}

func TestPing1D(t *testing.T) {
	for _, link := range []string{"serial", "udp"} {
		for name, quirks := range map[string]sonartest.Quirks{"plain": {}, "noisy": {Acks: true, Noisy: true}, "lossy": {LoseEvery: 9}, "open": {OpenFirmware: true, Acks: true}} {
			t.Run(link+"/"+name, func(t *testing.T) {
				r := newRig(t)
				p, config := r.ping1D(link)
				p.SetQuirks(quirks)
				config.Gain, config.SpeedOfSound = new(5), 343
				r.open(2, config)
				r.reaches(p, 0)
				r.set(0.2, 1)
				r.reaches(p, 1000)
				r.set(29.9991, 30)
				r.reaches(p, 30000)
				p.Target(21058, 87) // its bytes spell a frame's start
				r.hears(Echo{0, 21.058})
				if err := r.Close(); err != nil {
					t.Error(err)
				}
				r.reaches(p, 0)

				if got, want := p.Ranges(), []sonartest.Range{{Length: 1000}, {Length: 30000}}; !slices.Equal(got, want) {
					t.Errorf("ranges %v, want %v", got, want)
				}
				for name, frame := range map[string]string{
					"off":      "BR\x01\x00\xEE\x03\x00\x00\x00\x86\x01",
					"manual":   "BR\x01\x00\xEB\x03\x00\x00\x00\x83\x01",
					"interval": "BR\x02\x00\xEC\x03\x00\x00\xF4\x01\x7A\x02",
					"on":       "BR\x01\x00\xEE\x03\x00\x00\x01\x87\x01",
					"distance": "BR\x02\x00\x06\x00\x00\x00\xBC\x04\x5C\x01",
					"gain":     "BR\x01\x00\xED\x03\x00\x00\x05",
					"speed":    "BR\x04\x00\xEA\x03\x00\x00\xD8\x3B\x05\x00",
				} {
					if !bytes.Contains(p.Received(), []byte(frame)) {
						t.Errorf("the frame for %s never arrived", name)
					}
				}
			})
		}
	}
}

func TestOpenFirmwarePingsWithEverySetting(t *testing.T) {
	for name, rate := range map[string]float64{"running freely": 5, "in turns": 0.9} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			p, config := r.ping1D("udp")
			p.SetQuirks(sonartest.Quirks{OpenFirmware: true, Acks: true})
			p.Reset()
			p.Target(2000, 100)
			config.Gain = new(5)
			r.open(rate, config)
			r.set(7, 7)
			r.hears(Echo{0, 2})
			if gain, speed := p.Tuning(); gain != 5 || speed != 1_500_000 {
				t.Errorf("it pings with gain %d and %d mm/s", gain, speed)
			}
			r.until("a ping to 7 m", func() bool { return p.Reach() == 7000 })
		})
	}
}

func TestPing1DSettingThatIsNotApplied(t *testing.T) {
	for cause, quirks := range map[string]sonartest.Quirks{
		"reads back as": {IgnoreRange: true}, `saying "bad"`: {RefuseRange: true}, "no answer": {Dead: true},
	} {
		t.Run(cause, func(t *testing.T) {
			r := newRig(t)
			p, config := r.ping1D("udp")
			r.open(10, config)
			p.SetQuirks(quirks)
			r.refuses(5, cause)
			r.fails(cause)
			p.SetQuirks(sonartest.Quirks{})
			r.recovers()
			r.reaches(p, 0)
		})
	}
}

func TestPing1DResetOrUnplugged(t *testing.T) {
	r := newRig(t)
	p, config := r.ping1D("serial")
	r.open(10, config)
	p.Reset()
	r.until("it to be silenced again", func() bool { return p.Reach() == 0 })

	r.set(5, 5)
	p.Unplug()
	r.fails("check the cable")
	p.Reset()
	p.Plug()
	r.recovers()
	r.reaches(p, 5000)

	p.Unplug()
	r.refuses(0, "check the cable")
	p.Plug()
	r.recovers()
	r.reaches(p, 0)
}

func TestStalledPing1DIsAFault(t *testing.T) {
	r := newRig(t)
	p, config := r.ping1D("udp")
	p.SetQuirks(sonartest.Quirks{Stalled: true})
	p.Target(2000, 100)
	r.open(10, config)
	r.set(5, 5)
	r.fails("no new readings")
	if len(r.Echoes()) > 0 {
		t.Error("an old reading was taken for an echo")
	}
}

func TestTwoPing1DsTakeTurns(t *testing.T) {
	r := newRig(t)
	unsure, first := r.ping1D("udp")
	sure, second := r.ping1D("udp")
	unsure.Target(2000, 49)
	sure.Target(3000, 50)
	r.open(5, first, second)
	r.set(5, 5)
	for range 3 {
		r.until("the first to ping alone", func() bool { return unsure.Reach() == 5000 && sure.Reach() == 0 })
		r.until("the second to ping alone", func() bool { return unsure.Reach() == 0 && sure.Reach() == 5000 })
		r.hears(Echo{1, 3})
	}
}
