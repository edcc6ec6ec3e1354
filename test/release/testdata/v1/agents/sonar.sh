#!/bin/sh
while read -r request value; do
    case $request in
    hello | range | off) echo ok ;;
    ping) echo "echo 1.25" ;;
    *) echo "error unknown request $request" ;;
    esac
done
