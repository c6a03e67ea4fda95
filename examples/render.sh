#!/bin/sh
# Labels the examples, and renders the manual's pictures from them. Needs Inkscape.
set -eu
cd "$(dirname "$0")"

boundary-label run pump.svg
boundary-label run pump.svg --points pump-de.csv --color '#1f5fa8' --text-color '#1f5fa8' \
    --rounded -o pump-de.labelled.svg
boundary-label run board.svg --points board.csv --labels balloons --legend --halo
boundary-label run chart.svg --sides right,top --site-color
boundary-label check ./*.labelled.svg

picture() {
    inkscape "$1" --export-background=white --export-height="$2" -o "../docs/images/$3.png" 2>/dev/null
}
picture pump.svg 560 pump-before
picture pump.labelled.svg 560 pump-after
picture pump-de.labelled.svg 560 pump-de
picture board.labelled.svg 720 board
picture chart.labelled.svg 600 chart
