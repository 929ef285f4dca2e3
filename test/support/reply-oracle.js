const { hexOf } = require('./bytes');

/**
 * Whatever the bus gives as a reply must be what the device made of that very request. Returns the list that
 * gets the wrong replies. It judges by what the `ChaoticLine` did, and reads nothing of the bus's own state.
 */
function watchReplies(rig, line) {
  const wrong = [];
  /** The last three requests to each unit, newest first, with their true replies. */
  const exchanges = new Map();

  const { deliver } = rig;
  rig.deliver = (frame, sent) => {
    const earlier = exchanges.get(sent.unit)?.slice(0, 2) ?? [];
    exchanges.set(sent.unit, [{ sent, reply: frame && rig.pduOf(frame) }, ...earlier]);
    deliver(frame, sent);
  };

  function isRight(unit, request, pdu) {
    // The next request may have gone out in this very instant.
    const [last, before] = exchanges.get(unit).filter(({ sent }) => sent.at < rig.clock.now());
    const isAnswerIn = (exchange) => exchange?.sent.pdu.equals(request.pdu) && exchange.reply?.equals(pdu);
    if (isAnswerIn(last)) return true;
    // The one excuse. Without an id, a copy of the reply to the same read looks like a steady value. Until the
    // line has shown that it repeats, a master could tell only by waiting out the timeout after every such reply.
    const isCopy = line.copies.get(last.sent)?.equals(pdu) && isAnswerIn(before);
    return isCopy && !request.isWrite && !line.keepsIds && last.sent.at < line.repeatShownAt;
  }

  const send = rig.bus.send.bind(rig.bus);
  rig.bus.send = (unit, request, options) => {
    const outcome = send(unit, request, options);
    const check = (pdu) => {
      if (!isRight(unit, request, pdu))
        wrong.push(`unit ${unit} at ${rig.clock.now()}: ${hexOf(pdu)} for ${hexOf(request.pdu)}`);
    };
    outcome.then(check, () => {});
    return outcome;
  };
  return wrong;
}

module.exports = { watchReplies };
