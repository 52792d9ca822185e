// Draws a result on a Leaflet map. Text enters the page only through textContent.
"use strict";

// folium builds popups with jQuery. This is all that it needs of it.
window.$ ??= (html) => document.createRange().createContextualFragment(html).children;

function drawSiting(map, data) {
  const INK = "#1d2733";
  const [west, south, east, north] = data.bounds;
  const unproject = (x, y) => L.CRS.EPSG3857.unproject(L.point(x, y));
  const gridBounds = L.latLngBounds(unproject(west, south), unproject(east, north));
  const metres = (m) => (m >= 1e4 ? `${(m / 1000).toFixed(1)} km` : `${Math.round(m).toLocaleString("en")} m`);

  function el(tag, className, ...children) {
    const element = Object.assign(document.createElement(tag), { className });
    element.append(...children.filter((child) => child != null));
    return element;
  }

  function key(colour, shape = "") {
    const swatch = el("span", `siting-key ${shape}`);
    swatch.style.background = colour;
    return swatch;
  }

  const row = (swatch, name, value) => el("div", "siting-row", swatch, el("span", "name", name), el("span", "value", value));
  const routeRow = (kind, m) => row(key(data.routeStyles[kind][1], "line"), data.routeStyles[kind][0], metres(m));
  const classRows = (classes) => classes.map(([colour, name, value]) => row(key(colour), name, value));

  // Layers, from the bottom up.
  ["terrain", "cells", "lines", "routes"].forEach((name, i) => (map.createPane(name).style.zIndex = 310 + 10 * i));
  map.getPane("markerPane").style.zIndex = 660; // over the labels
  const renderers = { terrain: L.canvas({ pane: "terrain" }), lines: L.canvas({ pane: "lines" }), routes: L.svg({ pane: "routes" }) };

  function group(shapes, pane, style) {
    const options = { renderer: renderers[pane], interactive: false, ...style };
    const makers = [L.circleMarker, L.polyline, L.polygon];
    return L.featureGroup(shapes.map(([dim, at]) => makers[dim](at, dim === 1 ? { ...options, ...style.line, fill: false } : options)));
  }

  const image = (url) => L.imageOverlay(url, gridBounds, { pane: "cells", className: "siting-cells" });

  function routesOf(place, faint) {
    const drawn = (style) => [...place.routes].reverse().map((route) => group(route.shapes, "routes", style(route)));
    const colour = (route) => ({ color: data.routeStyles[route.kind][1], weight: faint ? 2 : 3, dashArray: faint ? "5 5" : null });
    return L.featureGroup([...drawn(() => ({ color: "#fff", weight: faint ? 4 : 6, opacity: 0.9 })), ...drawn(colour)]);
  }

  function marker(place, index) {
    const star = '<svg viewBox="-12 -12 24 24"><path d="M0-11 3.1-4.2 10.5-3.4 5 1.6 6.5 8.9 0 5.2-6.5 8.9-5 1.6-10.5-3.4-3.1-4.2Z" fill="#111" stroke="#fff" stroke-width="1.5" stroke-linejoin="round"/></svg>';
    const icon = index
      ? L.divIcon({ className: "siting-rank", html: String(index + 1), iconSize: [20, 20] })
      : L.divIcon({ className: "siting-star", html: star, iconSize: [30, 30] });
    const title = index ? `Alternative ${index + 1}` : data.pinned ? "Pinned" : "Optimum";
    const pin = L.marker(place.at, { icon, title, zIndexOffset: index ? 0 : 1000 });
    pin.bindPopup(popup(place.lcoh, `${title}: ${place.mode}`, place.routes.map((r) => routeRow(r.kind, r.metres)), place.position));
    if (index) {
      const routes = routesOf(place, true);
      pin.on("popupopen", () => routes.addTo(map)).on("popupclose", () => routes.remove());
    }
    return pin;
  }

  function popup(lcoh, title, rows, note) {
    return el("div", "siting-popup", el("b", "", `${lcoh.toFixed(3)} €/kg`), el("p", "", title), ...rows, note && el("p", "quiet", note));
  }

  function connection([name, colour, shapes, labelled]) {
    const layer = group(shapes, "routes", { radius: 6, color: "#fff", weight: 2, fillColor: colour, fillOpacity: 1, line: { color: colour, dashArray: "2 6" } });
    const label = { permanent: true, direction: "right", offset: [8, -8], className: "siting-label" };
    labelled.forEach((at) => layer.addLayer(L.tooltip(at, label).setContent(el("span", "", name))));
    return layer;
  }

  // The panel.
  function toggle(name, swatch, layer, shown = true) {
    const box = Object.assign(el("input", ""), { type: "checkbox", checked: shown });
    box.onchange = () => (box.checked ? layer.addTo(map) : layer.remove());
    box.onchange();
    return el("label", "siting-row", box, swatch, el("span", "name", name));
  }

  function choice(names, choose) {
    const buttons = names.map((name, index) => Object.assign(el("button", "", name), { onclick: () => pick(index) }));
    function pick(index) {
      buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
      choose(index);
    }
    pick(0);
    return el("div", "siting-switch", ...buttons);
  }

  function legendOf(view) {
    if (view.classes) return classRows(view.classes);
    const ramp = el("div", "siting-ramp");
    ramp.style.background = `linear-gradient(to right, ${view.ramp})`;
    return [ramp, el("div", "siting-ticks", ...view.ticks.map((tick) => el("span", "", tick)))];
  }

  const [best, ...others] = data.places;
  const bestRoutes = routesOf(best, false);
  const area = group(data.area, "lines", { color: INK, weight: 1.5, fill: false });
  const wide = map.getSize().x > 700;
  const padding = { paddingTopLeft: wide ? [320, 30] : [20, map.getSize().y * 0.4], paddingBottomRight: [70, 30], animate: false, maxZoom: 19 };
  const local = best.routes.filter((route) => data.siteRoutes.includes(route.kind));
  const site = L.latLngBounds(local.flatMap((route) => route.shapes.flatMap(([, at]) => at.flat()))).extend(gridBounds);
  const extents = [gridBounds.pad(0.5).contains(site) ? site : gridBounds, bestRoutes.getBounds().extend(gridBounds)];
  const prospects = L.featureGroup([...data.prospects].reverse().map(([at, fillColor, cost, name, note]) =>
    L.circleMarker(at, { renderer: renderers.routes, radius: 6, color: INK, weight: 1, fillColor, fillOpacity: 1, bubblingMouseEvents: false })
      .bindPopup(popup(cost, name, [], note))));
  prospects.getLayers().slice(-5).reverse().forEach((dot, i) => dot.bindTooltip(el("span", "", data.prospects[i][3].slice(0, 32)), { permanent: true, direction: "right", className: "siting-label" }));
  if (data.prospects.length) extents.push(prospects.getBounds().extend(gridBounds));
  const zoom = choice(["Site", "Whole route", "Prospects"].slice(0, extents.length), (index) => map.fitBounds(extents[index], padding));

  const heat = image(data.views[0].image).addTo(map);
  const legend = el("div", "siting-legend");
  const views = choice(data.views.map((view) => view.name), (index) => {
    heat.setUrl(data.views[index].image);
    legend.replaceChildren(el("h2", "", data.views[index].title), ...legendOf(data.views[index]));
  });

  const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { maxZoom: 19, attribution: "© OpenStreetMap contributors", referrerPolicy: "origin" });
  const tileNote = el("p", "quiet");
  // A refusal comes as a picture, which the browser takes for a tile. It meets pages that have no web address to name.
  const fromDisk = /^https?:/.test(window.origin) ? "" : "OpenStreetMap may refuse a page opened from disk, with tiles that say 403. Then put this page on a web server, or see the results over a street map in QGIS.";
  tiles.on({
    add: () => (tileNote.textContent = fromDisk),
    tileerror: () => (tileNote.textContent = `The street map did not load. It needs the internet. ${fromDisk}`),
    remove: () => (tileNote.textContent = ""),
  });
  area.addTo(map);
  const terrain = data.terrain.map(([name, colour, shapes]) => {
    const style = { color: colour, weight: 1, opacity: 0.7, fillOpacity: 0.3, line: { weight: 2, opacity: 1 } };
    const isLine = shapes[0]?.[0] === 1; // areas lie under the heat map, so that its colours stay true
    return toggle(name, key(colour, isLine ? "line" : ""), group(shapes, isLine ? "lines" : "terrain", style));
  });
  const moreTerrain = terrain.length > 8 ? terrain.splice(1) : []; // a long list gets a fold of its own
  const toggles = [
    ...terrain,
    ...data.ways.map(([name, color, weight, dashArray, cased, shapes]) => {
      const casing = cased ? [group(shapes, "lines", { color: dashArray ? color : "#8f2443", weight: weight + 1.6 })] : [];
      const line = group(shapes, "lines", { color: cased && dashArray ? "#fff" : color, weight, dashArray, lineCap: "butt" });
      return toggle(name, key(color, "line"), L.featureGroup([...casing, line]));
    }),
    data.parcels[1].length ? toggle("Parcels", key(data.parcels[0], "line"), group(data.parcels[1], "lines", { color: data.parcels[0], weight: 0.8 })) : null,
    data.prospects.length ? toggle("Prospects, the cheapest brightest", key(data.prospects[0][1], "dot"), prospects) : null,
    data.turbines.length ? toggle("Turbines", key("#fff", "dot"), group(data.turbines, "lines", { radius: 4, color: INK, weight: 1.5, fillColor: "#fff", fillOpacity: 1 })) : null,
    toggle(data.zoneName, key("none", "dashed"), group(data.zone, "lines", { color: INK, weight: 1.3, dashArray: "4 4", fill: false })),
    data.removedImage && toggle("Excluded land", key(data.removals[0][0]), image(data.removedImage).setOpacity(0.55)),
    others.length ? toggle("Alternatives", key("#fff", "dot"), L.featureGroup(others.map((place, i) => marker(place, i + 1)))) : null,
    toggle("Street map (online)", key("#dfe8d8"), tiles, false),
  ];
  group(data.plot, "routes", { color: INK, weight: 1.5, fillColor: "#fff", fillOpacity: 0.6 }).addTo(map);
  bestRoutes.addTo(map);
  data.connections.forEach((entry) => connection(entry).addTo(map));
  marker(best, 0).addTo(map);

  const fold = (title, open, ...children) => Object.assign(el("details", "", el("summary", "", title), ...children), { open });
  const panel = el("div", "siting-panel",
    el("h1", "", data.name),
    el("div", "siting-headline", `${best.lcoh.toFixed(2)} €/kg`),
    el("p", "", `★ ${best.mode}`),
    el("p", "quiet", best.plant),
    ...data.warnings.map((text) => el("p", "siting-warning", text)),
    el("p", "quiet", data.checks),
    data.pinned && el("p", "quiet", data.pinned),
    ...best.routes.map((route) => routeRow(route.kind, route.metres)),
    data.deliveries.length ? fold("Delivered cost", true, ...data.deliveries.map(([name, cost]) => row(null, name, cost))) : null,
    views, legend, zoom,
    fold("Layers", true, ...toggles, tileNote),
    moreTerrain.length ? fold(`More terrain (${moreTerrain.length})`, false, ...moreTerrain) : null,
    data.removals.length ? fold("Excluded land", true, ...classRows(data.removals.filter(([, , area]) => area))) : null,
    data.unchecked.length ? fold(`Not known (${data.unchecked.length})`, false, ...data.unchecked.map((text) => el("p", "quiet", text))) : null,
    data.notices.length ? fold(`Notices (${data.notices.length})`, false, ...data.notices.map((text) => el("p", "quiet", text))) : null,
    el("h2", "", "Click any cell for its figures."));
  L.DomEvent.disableClickPropagation(panel).disableScrollPropagation(panel);
  Object.assign(L.control({ position: "topleft" }), { onAdd: () => panel }).addTo(map);
  if (data.credit) map.attributionControl.addAttribution(el("span", "", data.credit).outerHTML);
  L.control.scale({ position: "bottomright", imperial: false }).addTo(map);

  // Clicks. The values are unpacked when first needed; overlays.py packs them.
  const { step, rows, cols, fields } = data.cells;
  let unpacked;

  async function unpack([name, text]) {
    const packed = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
    const bytes = new Uint8Array(await new Response(packed.stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer());
    const size = rows * cols, values = new Int32Array(size);
    for (let i = 0, along = 0; i < size; i++) {
      const zigzag = bytes[i] | (bytes[size + i] << 8) | (bytes[2 * size + i] << 16) | (bytes[3 * size + i] << 24);
      along = (i % cols ? along : 0) + ((zigzag >>> 1) ^ -(zigzag & 1));
      values[i] = along + (i >= cols ? values[i - cols] : 0);
    }
    return [name, values];
  }

  map.on("click", async ({ latlng }) => {
    if (!gridBounds.contains(latlng)) return;
    const { x, y } = L.CRS.EPSG3857.project(latlng);
    const u = (x - west) / (east - west), v = (y - south) / (north - south);
    const [col, line] = data.toCell.map((fit) => Math.round(fit.reduce((sum, c, k) => sum + c * u ** (k >> 2) * v ** (k & 3), 0) / step));
    if (col < 0 || col >= cols || line < 0 || line >= rows) return;
    const values = Object.fromEntries(await (unpacked ??= Promise.all(Object.entries(fields).map(unpack))));
    const value = (name) => values[name][line * cols + col];
    if (!value("code")) return;
    const mode = data.modes[value("code") - 1];
    const note = step > 1 ? `The nearest of the cells kept every ${metres(step * data.cellM)}.` : null;
    const content = mode
      ? popup(value("lcoh") / 1000, mode.label, mode.routes.map((kind) => routeRow(kind, value(kind))), note)
      : el("div", "siting-popup", `Excluded: ${data.removals[value("code") - data.removedCode]?.[1] ?? ""}`);
    map.openPopup(content, latlng);
  });
}
