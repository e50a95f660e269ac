// Everything that a reader cannot see whole: what runs past the window or its own box, and text that a chart cuts off or overprints.
async () => {
  const faults = [];
  const name = (node) => `<${node.localName}> ${(node.ariaLabel ?? node.textContent).trim().slice(0, 40)}`;
  for (const node of document.querySelectorAll("body *:not(option, textarea, input, select, script, source, datalist)")) {
    const box = node.getBoundingClientRect();
    if (!node.checkVisibility() || box.width === 0) {
      continue;
    }
    if (box.left < -1 || box.right > document.documentElement.clientWidth + 1) {
      faults.push(`${name(node)} is off the screen`);
    } else if (node.clientWidth > 0 && node.scrollWidth > node.clientWidth + 1) {
      faults.push(`${name(node)} is wider than its box`);
    }
  }

  for (const image of document.images) {
    const source = [...image.parentElement.querySelectorAll("source")].find((each) => matchMedia(each.media).matches);
    const [header, data] = (source?.srcset ?? image.src).split(",");
    const text = header.endsWith("base64")
      ? new TextDecoder().decode(Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0)))
      : decodeURIComponent(data);
    // The page's policy refuses inline styles, and they do not move any text.
    const svg = new DOMParser().parseFromString(text.replace(/ style="[^"]*"/g, ""), "image/svg+xml").documentElement;
    const [width, height] =
      [svg.viewBox.baseVal.width || +svg.getAttribute("width"), svg.viewBox.baseVal.height || +svg.getAttribute("height")];
    if (source && image.width < 0.8 * width) {
      faults.push(`${image.alt} is shrunk to ${image.width} of ${width} px`);
    }

    document.body.append(svg);
    const frame = svg.getBoundingClientRect();
    const boxes = [...svg.querySelectorAll("text")]
      .map((label) => [label.textContent, label.getBoundingClientRect(), label.closest("[clip-path]")]);
    boxes.forEach(([label, box, clip], index) => {
      const area = clip && svg.querySelector(`${clip.getAttribute("clip-path").slice(4, -1)} rect`);
      const right = area ? area.x.baseVal.value + area.width.baseVal.value : width;
      if (box.left < frame.left - 1 || box.right > frame.left + right + 1 ||
        box.top < frame.top - 3 || box.bottom > frame.top + height + 3) {
        faults.push(`${image.alt} cuts off '${label}'`);
      }
      for (const [other, near] of boxes.slice(0, index)) {
        if (Math.min(box.right, near.right) - Math.max(box.left, near.left) > 1 &&
          Math.min(box.bottom, near.bottom) - Math.max(box.top, near.top) > 4) {
          faults.push(`${image.alt} prints '${label}' over '${other}'`);
        }
      }
    });
    svg.remove();
  }
  return faults;
}
