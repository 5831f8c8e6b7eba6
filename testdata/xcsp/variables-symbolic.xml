<instance format="XCSP3" type="CSP">
  <!-- solutions: 4 -->
  <variables>
    <array id="c" size="[3]" type="symbolic"> red green blue </array>
    <var id="d" type="symbolic"> blue grey </var>
  </variables>
  <constraints>
    <allDifferent> c[] </allDifferent>
    <intension> ne(c[0],red) </intension>
    <extension>
      <list> c[1] d </list>
      <supports> (red,blue)(*,grey) </supports>
    </extension>
    <extension>
      <list> c[2] </list>
      <conflicts> green </conflicts>
    </extension>
  </constraints>
</instance>
