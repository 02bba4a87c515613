"""The kinds of word in names, in the main languages of charts. All are in lower case."""


def _words(*lines: str) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


FILLERS = _words(
    "the of at and to in on is are do but here over between",
    "de del della dei di du des la le et ou sur en da das dos",
    "der die am zur und von van het te bij",
)
# Says what kind of place it is, but not which. A hazard is never one of these.
GENERIC = _words(
    "bay beach canyon cape cove creek harbor harbour island islands isle lake light lighthouse lt",
    "park point port project pt river saint st terminal big great little",
    "near off el les los las san sant santa santo sao são sainte ste",
    "bahia bahía baia baía cabo cala capo cova farol faro ilha isla isola luz playa ponta porto",
    "praia puerto punta anse baie cap feu ile île phare plage pointe",
    "brücke bucht hafen insel kap leuchtturm brug eiland haven jachthaven vuurtoren",
    "lichtopstand",
)
HAZARDS = _words(
    "danger ledge obstruction reef reefs rock rocks shoal shoals wreck",
    "arrecife bajo épave naufragio ondiepte pecio récif relitto riff roche secca",
    "untiefe wrack wrak",
)
# The first letter of each will do.
COMPASS = _words(
    "north south east west nord sud est ouest ovest norte sul oeste leste süd ost noord zuid oost"
)

# Each denies what follows it.
NEGATIONS = _words(
    "no not non never dont cannot cant without avoid unsafe unlit closed",
    "nicht kein keine keinen keiner nie ohne geschlossen niet geen nooit zonder gesloten",
    "pas sans jamais aucun aucune fermé fermée cerrado chiuso fechado",
    "sin nunca não nao sem senza ikke ingen inte ej uten uden utan",
)
# So does each of these pairs.
KEEPING_AWAY = {
    (verb, word) for verb in ("keep", "stay") for word in ("off", "out", "clear", "away")
}
# Each denies its whole clause, wherever it stands.
BANS = _words(
    "prohibited forbidden banned verboten verbot gesperrt untersagt verboden verbod",
    "interdit interdite interdits interdites interdiction défense prohibido prohibida",
    "proibido proibida vietato vietata divieto forbudt forbud förbud förbjuden förbjudet",
)
# After a negation, each makes a ban: `not allowed`.
PERMISSIONS = _words(
    "allowed permitted recommended advised possible safe erlaubt gestattet möglich empfohlen",
    "toegestaan mogelijk autorisé autorisée permis permitido permitida consentito tillatt tilladt",
)
# Without one of these, the height that follows would read as a depth.
DRYING = _words("dries drying uncovers awash trockenfallend droogvallend découvre découvrant")
# Each starts a new clause.
CONJUNCTIONS = _words(
    "but where which because when if aber wo maar waar mais où pero donde mas onde ma dove"
)
