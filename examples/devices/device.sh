#!/bin/sh
# A plain device, with jq and Mosquitto's clients. Usage: device.sh KEYFILE HOST PORT X Y
set -eu
key=${1?usage: device.sh KEYFILE HOST PORT X Y} host=$2 port=$3 x=$4 y=$5 seq=0 radius=0
set_sonar() { echo "sonar: $1 m"; } # Drive your sonar here; 0 is off.
charge() { echo null; }             # Print your gauge's mAh here; null leaves it to the model.

XDG_CONFIG_HOME=$(mktemp -d) && export XDG_CONFIG_HOME # Options files keep the password out of ps.
trap 'set_sonar 0; rm -r "$XDG_CONFIG_HOME"' EXIT
trap exit INT TERM
jq -r .ca "$key" >"$XDG_CONFIG_HOME/ca.crt"
jq -r '"-u \(.user)\n-P \(.password)\n--cafile \(env.XDG_CONFIG_HOME)/ca.crt"' "$key" |
	tee "$XDG_CONFIG_HOME/mosquitto_sub" >"$XDG_CONFIG_HOME/mosquitto_pub"
root=saraband/$(jq -r .testbed "$key") node=$(jq -r '.user | ltrimstr("node-")' "$key")

set_sonar 0
{
	pause=0 # Each line causes a report, so the next is the heartbeat. It is quicker at first.
	while sleep $((pause = pause < 7 ? 2 * pause + 1 : 15)) && echo '{}'; do :; done &
	while :; do mosquitto_sub -h "$host" -p "$port" -t "$root/to/$node/set" -t "$root/to/$node/ping" \
		--will-topic "$root/from/$node/report" --will-payload '{"online":false}' || true; sleep 2; done
} | while read -r command; do
	new=$(printf %s "$command" | jq -r "select(.seq > $seq) | [.seq, .radius // $radius] | @tsv") || continue
	if [ -n "$new" ]; then
		seq=$(echo "$new" | cut -f1) wanted=$(echo "$new" | cut -f2)
		if [ "$wanted" != "$radius" ] && set_sonar "$wanted"; then radius=$wanted; fi
	fi
	mosquitto_pub -h "$host" -p "$port" -t "$root/from/$node/report" \
		-m "{\"seq\":$seq,\"x\":$x,\"y\":$y,\"energy_mah\":$(charge),\"radius\":$radius}" || true
done
