package board

import (
	"path"
	"slices"
	"strings"
	"time"

	"saraband/agent/sonar"
	"saraband/field"
	"saraband/internal/hostname"
	"saraband/internal/yamlfile"
	"saraband/internal/yamlfile/source"
	"saraband/wire/link"
)

// Check reports, under at, each invalid value in one layer of settings. It accesses no file or
// device, so it can validate another machine's settings.
func (s Settings) Check(at yamlfile.Key) {
	if s.Broker != "" {
		checkBroker(s.Broker, at.Key("broker"))
	}
	absolute(s.Key, at.Key("key"))
	absolute(s.State, at.Key("state"))
	sonar.Check(s.Sonars, func(i int, key, problem string) { at.Key("sonars").Index(i).Key(key).Errorf("%s", problem) })
	if s.VirtualSonar && len(s.Sonars) > 0 {
		at.Key("virtual_sonar").Errorf("it replaces sonars; give one or the other")
	}
	if s.PingRate != 0 {
		yamlfile.Within(&s.PingRate, at.Key("ping_rate"), 0.001, 50)
	}
	notNegative(s.DetectEvery, at.Key("detect_every"))
	s.Battery.check(at.Key("battery"))
	s.Position.check(at.Key("position"))
	s.Energy.Check(at.Key("energy"))
	s.DeepSleep.check(at.Key("deep_sleep"))
}

func checkBroker(url string, at yamlfile.Key) {
	if strings.Contains(url, "@") {
		at.Errorf("the user and password come from the key file; take them out of the URL")
	} else if err := (link.Config{URL: url}).Check(); err != nil {
		at.Errorf("%s", strings.TrimPrefix(err.Error(), "broker URL: "))
	}
}

func (b Battery) check(at yamlfile.Key) {
	oneOf(b.Source, at.Key("source"), modelled, powerSupply, ina2xx)
	absolute(b.Device, at.Key("device"))
	yamlfile.Within(&b.Capacity, at.Key("capacity_mah"), 0, field.MaxCharge)
	if b.ShuntOhms != 0 {
		yamlfile.Within(&b.ShuntOhms, at.Key("shunt_ohms"), 1e-6, 100)
	}
}

func (p Position) check(at yamlfile.Key) {
	oneOf(p.Source, at.Key("source"), surveyed, gpsd, nmea)
	yamlfile.Within(p.X, at.Key("x"), -field.MaxCoordinate, field.MaxCoordinate)
	yamlfile.Within(p.Y, at.Key("y"), -field.MaxCoordinate, field.MaxCoordinate)
	yamlfile.Within(p.Lat, at.Key("lat"), -90, 90)
	yamlfile.Within(p.Lon, at.Key("lon"), -180, 180)
	if o, at := p.Origin, at.Key("origin"); o != nil {
		yamlfile.Within(o.Lat, at.Key("lat"), -90, 90)
		yamlfile.Within(o.Lon, at.Key("lon"), -180, 180)
		if o.Lat == nil || o.Lon == nil {
			at.Errorf("give both lat and lon")
		}
	}
	if p.Address != "" && !hostname.Dialable(p.Address) {
		at.Key("address").Errorf("expected a host and port such as 127.0.0.1:2947, found %s", source.Quote(p.Address))
	}
	absolute(p.Port, at.Key("port"))
	if p.Baud != 0 {
		yamlfile.Within(&p.Baud, at.Key("baud"), 1200, 921_600)
	}
	notNegative(p.Average, at.Key("average"))
	yamlfile.Within(&p.Error, at.Key("error"), 0, 10_000)
}

func (d DeepSleep) check(at yamlfile.Key) {
	checkCommand(d.Halt, at.Key("halt"), "[systemctl, poweroff]")
	checkCommand(d.Alarm, at.Key("alarm"), "[/usr/local/bin/set-alarm, '{seconds}']")
	if len(d.Alarm) > 0 {
		if arguments := strings.Join(d.Alarm[1:], " "); !strings.Contains(arguments, wakeSeconds) && !strings.Contains(arguments, wakeUnix) {
			at.Key("alarm").Errorf("the command is not told when to wake the board; put %s or %s, in quotes, among its arguments", wakeSeconds, wakeUnix)
		}
		if d.RTC != "" {
			at.Key("alarm").Errorf("it replaces rtc; give one or the other")
		}
	}
	notNegative(d.Lead, at.Key("lead"))
	if time.Duration(d.Lead) > 24*time.Hour {
		at.Key("lead").Errorf("it is the time to boot and connect, and at most 24h")
	}
	absolute(d.RTC, at.Key("rtc"))
}

func checkCommand(words []string, at yamlfile.Key, example string) {
	if len(words) > 0 && (words[0] == "" || !path.IsAbs(words[0]) && strings.ContainsAny(words[0], " /")) {
		at.Errorf("this is run without a shell; list the program, by name or full path, and then each argument, as in %s", example)
	}
}

// CheckComplete reports, under at, what is missing or inconsistent in merged settings.
func (s Settings) CheckComplete(at yamlfile.Key) {
	if s.Broker == "" {
		at.Key("broker").Errorf("give the broker's URL, such as mqtts://base.local:8883")
	}
	if len(s.Sonars) == 0 && !s.VirtualSonar {
		at.Key("sonars").Errorf("list the board's sonars, or write virtual_sonar: true if it has none")
	} else {
		sonars, _ := s.sonarModel()
		s.Energy.CheckComplete(sonars, at.Key("energy"))
	}
	s.Battery.checkComplete(at.Key("battery"))
	s.Position.checkComplete(at.Key("position"))
	if d := s.DeepSleep; d.Halt == nil && (d.Lead != 0 || d.RTC != "" || len(d.Alarm) > 0) {
		at.Key("deep_sleep").Key("halt").Errorf("give the command that powers the board down, such as [systemctl, poweroff]")
	}
}

func (b Battery) checkComplete(at yamlfile.Key) {
	only := onlyFor(b.source(), at)
	only("device", b.Device != "", powerSupply, ina2xx)
	only("shunt_ohms", b.ShuntOhms != 0, ina2xx)
	only("reversed", b.Reversed != nil, ina2xx)
	if b.source() == ina2xx && b.Capacity == 0 {
		at.Key("capacity_mah").Errorf("an INA2xx measures only current; give the size of the pack")
	}
}

func (p Position) checkComplete(at yamlfile.Key) {
	only := onlyFor(p.source(), at)
	only("x", p.X != nil, surveyed)
	only("y", p.Y != nil, surveyed)
	only("lat", p.Lat != nil, surveyed)
	only("lon", p.Lon != nil, surveyed)
	only("address", p.Address != "", gpsd)
	only("port", p.Port != "", nmea)
	only("baud", p.Baud != 0, nmea)
	only("average", p.Average != 0, gpsd, nmea)
	only("error", p.Error != 0, gpsd, nmea)

	onGrid := p.X != nil && p.Y != nil && p.Lat == nil && p.Lon == nil
	onGlobe := p.X == nil && p.Y == nil && p.Lat != nil && p.Lon != nil
	switch _, near := p.point(); {
	case p.source() == surveyed && !onGrid && !onGlobe:
		at.Errorf("give x and y, or lat and lon, or a source of gpsd or nmea")
	case p.Origin == nil && (onGlobe || p.source() == gpsd || p.source() == nmea):
		at.Key("origin").Errorf("give the lat and lon of the field's 0,0, the same on every board")
	case !near:
		at.Errorf("the place is on the far side of the Earth from the origin; check the signs")
	}
	if p.source() == nmea && p.Port == "" {
		at.Key("port").Errorf("give the receiver's serial port, such as /dev/ttyACM0")
	}
}

// onlyFor returns a check that a key, if given, suits the source in use.
func onlyFor(inUse string, at yamlfile.Key) func(key string, given bool, sources ...string) {
	known := slices.Contains([]string{modelled, powerSupply, ina2xx, surveyed, gpsd, nmea}, inUse)
	return func(key string, given bool, sources ...string) {
		if known && given && !slices.Contains(sources, inUse) {
			at.Key(key).Errorf("it is for the source %s, and the source is %s; remove it or change the source", strings.Join(sources, " or "), inUse)
		}
	}
}

func notNegative(d yamlfile.Duration, at yamlfile.Key) {
	if d < 0 {
		at.Errorf("must not be negative")
	}
}

func oneOf(value string, at yamlfile.Key, known ...string) {
	if value != "" && !slices.Contains(known, value) {
		at.Errorf("%s is not known; %s", source.Quote(value), source.Suggest(value, known))
	}
}

// absolute rejects a relative path, since a service has no useful working directory.
func absolute(file string, at yamlfile.Key) {
	if file != "" && !path.IsAbs(file) {
		at.Errorf("give a full path, from /, not %s", source.Quote(file))
	}
}
