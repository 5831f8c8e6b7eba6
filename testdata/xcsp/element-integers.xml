<instance format="XCSP3" type="CSP">
  <!-- solutions: 20 -->
  <variables>
    <var id="i"> 0..5 </var>
    <var id="v"> 0..9 </var>
  </variables>
  <constraints>
    <element>
      <list startIndex="1"> 7 2x2 9 </list>
      <index> i </index>
      <condition> (le,v) </condition>
    </element>
  </constraints>
</instance>
