const [WIDTH, LEFT, TOP, ROW, RIGHT] = [860, 270, 60, 28, 170];

/** One bar for each workload: our figure as a share of the rival's. */
export function drawChart(results, setting) {
  const most = Math.max(1, ...results.map(({ ratio }) => ratio));
  const x = (ratio) => Math.round(LEFT + (ratio / most) * (WIDTH - LEFT - RIGHT - 10));
  const bottom = TOP + results.length * ROW;
  const rows = results.map(({ title, ratio, rival }, index) => {
    const y = TOP + index * ROW;
    return [
      `<text x="${LEFT - 10}" y="${y + 17}" text-anchor="end">${title}</text>`,
      `<rect x="${LEFT}" y="${y + 4}" width="${x(ratio) - LEFT}" height="18" fill="${ratio <= 1 ? '#2f7ed8' : '#e08a1e'}"/>`,
      `<text x="${WIDTH - RIGHT}" y="${y + 17}">${ratio.toFixed(2)} × ${rival.contender}</text>`,
    ].join('');
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 36}" font-family="sans-serif" font-size="12" fill="#111">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="24" font-size="15" font-weight="bold">emitloop's cost as a share of a peer's (shorter is better)</text>
<text x="16" y="44" fill="#555">The dashed line is the peer.</text>
${rows.join('\n')}
<path d="M${x(1)} ${TOP - 4}V${bottom + 4}" stroke="#777" stroke-dasharray="4 3"/>
<text x="16" y="${bottom + 24}" fill="#555">${setting}</text>
</svg>
`;
}
